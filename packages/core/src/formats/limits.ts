// The limits have no literal types, which would make raising one a break.

/** The largest file that is read or written: 256 MiB. */
export const MAX_FILE_BYTES: number = 256 * 1024 * 1024;

/** The deepest nesting that is read or written. */
export const MAX_DEPTH: number = 1000;

/** The most elements that a write may make up, to fill a gap in an array. */
export const MAX_GAP = 10_000;

/** The most keys or values that one file may have. Many more would not fit into Node's memory. */
export const MAX_KEYS: number = 5_000_000;

/** The characters in all names and values of a file's keys, which aliases and long parent names can multiply. */
export function maxExpansion(fileBytes: number): number {
  return Math.min(16 * 1024 * 1024 + 100 * fileBytes, 2 * MAX_FILE_BYTES);
}

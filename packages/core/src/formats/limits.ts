/** The largest file that is read or written: 256 MiB. */
export const MAX_FILE_BYTES: number = 256 * 1024 * 1024;

/** The deepest nesting that is read or written. */
export const MAX_DEPTH = 1000;

/** The characters in all names and values of a file's keys. Aliases and long parent names can multiply them. */
export const MAX_EXPANSION: number = 2 * MAX_FILE_BYTES;

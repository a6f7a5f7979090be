/** The first eight bytes. The numbers of the header and the index have 32 bits, with the least significant byte first. */
export const MAGIC = "EKDBMAP\n";
export const VERSION = 1;

export const VERSION_AT = 8;
/** The CRC-32 of all that follows it. */
export const CHECKSUM_AT = 12;
export const COUNT_AT = 16;
/** Where each record starts, and then where the last one ends. */
export const INDEX_AT = 20;

/** A record starts with its kind plus its line times `PER_LINE`. The README has the rest. */
export const KINDS = { text: 0, bytes: 1, null: 2 } as const;
export const PER_LINE = 4;

export function checksumOf(bytes: Uint8Array): number {
  return process.getBuiltinModule("node:zlib").crc32(bytes.subarray(COUNT_AT));
}

// A size is little-endian. Its lowest bits are a zero for each further byte and then a one; the number follows them.

/** The number of bytes in the size that starts with this one. */
export function sizeWidth(first: number): number {
  return first === 0 ? 9 : 32 - Math.clz32(first & -first);
}

/** Inexact beyond 2^45, which is more than any file has. */
export function readSize(bytes: Uint8Array, start: number, width: number): number {
  let number = 0;
  for (let at = start + width - 1; at >= start; at--) number = number * 256 + (bytes[at] as number);
  return Math.floor(number / 2 ** Math.min(width, 8));
}

export function sizeBytes(size: number): number[] {
  let width = 1;
  while (size >= 128 ** width) width++;
  const number = (2 * size + 1) * 2 ** (width - 1);
  return Array.from({ length: width }, (_, at) => Math.floor(number / 256 ** at) % 256);
}

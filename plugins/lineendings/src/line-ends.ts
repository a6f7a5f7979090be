export const LINE_ENDS = ["LF", "CRLF", "CR", "LFCR"] as const;
export type LineEnd = (typeof LINE_ENDS)[number];

/** The first line that ends otherwise than it should. */
export interface Stray {
  readonly line: number;
  readonly found: LineEnd;
  readonly expected: LineEnd;
}

const [LF, CR] = [0x0a, 0x0d];

/** UTF-16 shows in its byte-order mark, or else in the zero half of its first character. */
function codeUnitsOf(bytes: Uint8Array): ArrayLike<number> {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (bytes.length % 2 !== 0 || !(isLittle || isBig)) return bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Uint16Array(bytes.length / 2).map((_, at) => view.getUint16(2 * at, isLittle));
}

/** Without `required`, the first line says how all must end. */
export function firstStray(bytes: Uint8Array, required: LineEnd | undefined): Stray | undefined {
  const units = codeUnitsOf(bytes);
  let expected = required;
  for (let at = 0, line = 1; at < units.length; at++) {
    const unit = units[at];
    if (unit !== LF && unit !== CR) continue;
    const next = units[at + 1];
    const found = unit === CR ? (next === LF ? "CRLF" : "CR") : next === CR ? "LFCR" : "LF";
    expected ??= found;
    if (found !== expected) return { line, found, expected };
    if (found === "CRLF" || found === "LFCR") at++;
    line++;
  }
  return undefined;
}

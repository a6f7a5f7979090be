import { TextDecoder } from "node:util";

const MARKS: readonly (readonly [encoding: string, ...bytes: number[]])[] = [
  ["utf-8", 0xef, 0xbb, 0xbf],
  ["utf-32le", 0xff, 0xfe, 0, 0],
  ["utf-32be", 0, 0, 0xfe, 0xff],
  ["utf-16le", 0xff, 0xfe],
  ["utf-16be", 0xfe, 0xff],
  ["gb18030", 0x84, 0x31, 0x95, 0x33],
];

/** The encoding that a byte-order mark at the start stands for. */
export function markOf(bytes: Uint8Array): string | undefined {
  return MARKS.find(([, ...mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

export function isKnownEncoding(name: string): boolean {
  try {
    new TextDecoder(name);
    return true;
  } catch {
    return false;
  }
}

/** TextDecoder takes these names for Windows-1252, in which every byte is valid. */
const isAscii = (name: string): boolean => /^(?:(?:us-)?ascii|ansi_x3\.4-1968)$/i.test(name);

/** The byte order of plain "UTF-16" is that of its mark. */
function labelFor(name: string, bytes: Uint8Array): string {
  return /^utf-16$/i.test(name) && markOf(bytes) === "utf-16be" ? "utf-16be" : name;
}

/** With U+FFFD for what is invalid. */
export function decode(bytes: Uint8Array, name: string): string {
  const text = new TextDecoder(labelFor(name, bytes)).decode(bytes);
  return isAscii(name) ? text.replace(/[^\0-\x7f]/g, "\ufffd") : text;
}

/** Tells invalid bytes from a U+FFFD that the file really has. */
export function isValid(bytes: Uint8Array, name: string): boolean {
  if (isAscii(name)) return bytes.every((byte) => byte < 0x80);
  try {
    new TextDecoder(labelFor(name, bytes), { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

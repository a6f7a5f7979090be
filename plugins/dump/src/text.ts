import { bytesToText, textToBytes } from "@elektra/core/format";

// A dump counts bytes, so it is handled as a string of one character per byte.

const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

export function decode(raw: string): string {
  return isAscii(raw) ? raw : bytesToText(toBytes(raw));
}

export function encode(text: string): string {
  return isAscii(text) ? text : toRaw(textToBytes(text));
}

export function toRaw(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

export function toBytes(raw: string): Buffer {
  return Buffer.from(raw, "latin1");
}

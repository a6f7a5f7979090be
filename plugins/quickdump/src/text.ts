import { isUtf8 } from "node:buffer";

// libelektra's strings are bytes. One that is no part of a UTF-8 character becomes a lone surrogate, as in dump.

const SURROGATES = 0xdc00;

export function toText(bytes: Buffer): string {
  const whole = bytes.toString();
  if (!whole.includes("\ufffd")) return whole;
  let text = "";
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const character = bytes.subarray(at, at + (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4));
    const isValid = isUtf8(character);
    text += isValid ? character.toString() : String.fromCharCode(SURROGATES + lead);
    at += isValid ? character.length : 1;
  }
  return text;
}

export function toBytes(text: string): Buffer {
  const pieces = text.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return Buffer.from(text);
  return Buffer.concat(
    pieces.map((piece, at) => (at % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - SURROGATES))),
  );
}

import type { Key } from "../keys/key.js";

// How libelektra's strings and binary keys map to ours, for the formats that hold them as they are.

const STRAY = 0xdc00;
let decoder: TextDecoder | undefined;

function decodeStrictly(bytes: Uint8Array): string | undefined {
  const text = (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
  if (!text.includes("\ufffd")) return text;
  const again = new TextEncoder().encode(text);
  return again.length === bytes.length && again.every((byte, at) => byte === bytes[at]) ? text : undefined;
}

/** Reads UTF-8 without loss: a byte that is no part of a character becomes a lone surrogate, U+DC80 to U+DCFF. */
export function bytesToText(bytes: Uint8Array): string {
  const whole = decodeStrictly(bytes);
  if (whole !== undefined) return whole;
  let text = "";
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at] as number;
    const width = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const character = decodeStrictly(bytes.subarray(at, at + width));
    text += character ?? String.fromCharCode(STRAY + lead);
    at += character === undefined ? 1 : width;
  }
  return text;
}

/** Undoes `bytesToText`. */
export function textToBytes(text: string): Uint8Array {
  const pieces = text.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return new TextEncoder().encode(text);
  return Uint8Array.from(
    pieces.flatMap((piece, at) => (at % 2 === 0 ? [...new TextEncoder().encode(piece)] : piece.charCodeAt(0) - STRAY)),
  );
}

/**
 * A key's metadata as libelektra has it, which marks bytes and null with `binary`. It has no empty bytes, so those go
 * without the mark.
 */
export function markedMetadata(key: Key): [name: string, value: string][] {
  const { value } = key;
  const lacksMark = typeof value !== "string" && value?.length !== 0 && key.getMeta("binary") === undefined;
  return (lacksMark ? key.dup().setMeta("binary", "") : key).metaEntries();
}

/** Undoes `markedMetadata`, in place: marked empty bytes become null, and a mark that says nothing more goes. */
export function unmark(key: Key): Key {
  const mark = key.getMeta("binary");
  if (mark === undefined || typeof key.value === "string") return key;
  if (key.value?.length === 0) key.value = null;
  return mark === "" ? key.setMeta("binary", undefined) : key;
}

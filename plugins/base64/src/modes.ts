import type { Key, KeyValue } from "@elektra/core";
import { fromBase64, toBase64 } from "./digits.js";

/** A way to tell stored bytes from stored text. */
export interface Mode {
  /** Whether decoding or encoding may change the key. */
  concerns(key: Key): boolean;
  /** Whether the key's metadata is such that its stored text will be decoded. */
  isMarked(key: Key): boolean;
  /** Undefined if the text claims to be Base64 and is not. */
  decode(text: string): KeyValue | undefined;
  encode(key: Key, refuse: (reason: string) => never): void;
}

const PREFIX = "@BASE64";

export const byPrefix: Mode = {
  concerns: ({ value }) => typeof value !== "string" || value.startsWith("@"),
  isMarked: () => true,

  decode(text) {
    if (text === PREFIX) return null;
    if (text.startsWith(PREFIX)) return fromBase64(text.slice(PREFIX.length));
    return text.startsWith("@@") ? text.slice(1) : text;
  },

  encode(key, refuse) {
    const { value } = key;
    if (typeof value === "string") key.value = `@${value}`;
    else if (value?.length === 0) refuse("holds zero bytes, which would read back as null. Set it to null instead");
    else key.value = value ? PREFIX + toBase64(value) : PREFIX;
  },
};

const isBinary = (key: Key): boolean => key.getMeta("type") === "binary";

export const byMetadata: Mode = {
  concerns: (key) => key.value instanceof Uint8Array || (key.value !== null && isBinary(key)),
  isMarked: isBinary,

  // Long values are often wrapped.
  decode: (text) => fromBase64(text.replace(/[ \t\r\n]/g, "")),

  encode(key, refuse) {
    const { value } = key;
    const type = key.getMeta("type") ?? "binary";
    if (type !== "binary") refuse(`holds bytes, but has the type ${type}. Set its metadata type to binary`);
    if (value instanceof Uint8Array) key.setMeta("type", type).value = toBase64(value);
    else if (!this.decode(key.text)) refuse("has the type binary, so its value must be bytes or Base64");
  },
};

import { Buffer, isUtf8 } from "node:buffer";
import type { KeyValue } from "@elektra/core";

// The spellings of libelektra's hexcode and base64 plugins, which it mounts with this format.

const BASE64 = "@BASE64";

export function decodeValue(raw: string): KeyValue {
  if (raw === BASE64) return null;
  if (/^@BASE64[A-Za-z\d+/]+={0,2}$/.test(raw) && (raw.length - BASE64.length) % 4 === 0) {
    return new Uint8Array(Buffer.from(raw.slice(BASE64.length), "base64"));
  }
  return raw.replace(/^@@/, "@").replace(/%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f])+/gi, (escapes) => {
    const bytes = Buffer.from(escapes.replaceAll("%", ""), "hex");
    return isUtf8(bytes) ? bytes.toString() : escapes;
  });
}

export function encodeValue(value: KeyValue): string {
  if (typeof value !== "string") return BASE64 + Buffer.from(value ?? []).toString("base64");
  return value.replace(/[\0\n\r]|%(?=[\da-fA-F]{2})|^\s/g, (sign) => encodeURIComponent(sign)).replace(/^@/, "@@");
}

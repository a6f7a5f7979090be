// libelektra's strings are bytes. Those that are not UTF-8 become the lone surrogates U+DC80 to U+DCFF and are written
// back as the bytes that they were, so nothing is lost.

/** One character per byte in, text out. */
export function decode(raw: string): string {
  if (!/[\x80-\xff]/.test(raw)) return raw;
  return raw.replace(
    /((?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]){1,4096})|[\x80-\xff]/g,
    (bytes, valid: string | undefined) =>
      valid === undefined ? String.fromCharCode(0xdc00 + bytes.charCodeAt(0)) : toBytes(valid).toString("utf8"),
  );
}

/** Text in, one character per byte out. */
export function encode(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text;
  return text.replace(
    /([\udc80-\udcff])|[^\0-\x7f\udc80-\udcff]{1,4096}/gu,
    (characters, escaped: string | undefined) =>
      escaped === undefined ? toRaw(Buffer.from(characters)) : String.fromCharCode(escaped.charCodeAt(0) - 0xdc00),
  );
}

export function toRaw(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

export function toBytes(raw: string): Buffer {
  return Buffer.from(raw, "latin1");
}

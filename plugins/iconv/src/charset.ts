import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";

/** An encoding. Both directions put something else where they fail, so their results need checking. */
export interface Charset {
  readonly name: string;
  readonly isUnicode: boolean;
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
  /** Without an order in their name, UTF-16 and UTF-32 take that of the file's byte-order mark. */
  orderedLike(bytes: Uint8Array): Charset;
  /** What a new file starts with. */
  readonly mark: string;
}

export async function loadCharset(name: string): Promise<Charset> {
  const { default: library } = await import("iconv-lite");
  const id = name.toLowerCase().replace(/[^a-z\d]/g, "");
  // The library also knows two codes that are no character sets.
  if (!library.encodingExists(name) || id === "base64" || id === "hex") {
    const reason = `iconv knows no encoding ${JSON.stringify(name)}. Set the option to to one such as ISO-8859-15 or Shift_JIS`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "iconv" });
  }
  const lacksOrder = id === "utf16" || id === "utf32";
  const charsetOf = (encoding: string): Charset => ({
    name,
    isUnicode: /^(?:utf(?:8|16|32)|ucs)/.test(id),
    decode: (bytes) => library.decode(Buffer.from(bytes), encoding, { stripBOM: false }),
    encode: (text) => library.encode(text, encoding, { addBOM: false }),
    orderedLike: ([first]) => charsetOf(lacksOrder ? id + (first === 0 || first === 0xfe ? "be" : "le") : name),
    mark: lacksOrder ? "\ufeff" : "",
  });
  return charsetOf(lacksOrder ? `${id}le` : name);
}

export function charsetOf(config: KeySet): Promise<Charset> {
  return loadCharset(config.lookup("/to")?.text ?? "UTF-8");
}

/** The first character of `text` that the encoding lacks. */
export function firstUnmappable(text: string, charset: Charset): string | undefined {
  const survives = (piece: string): boolean => charset.decode(charset.encode(piece)) === piece;
  // A table of single bytes maps the replacement character to one of its gaps.
  if (!charset.isUnicode && text.includes("\ufffd")) return "\ufffd";
  // eslint-disable-next-line @typescript-eslint/no-misused-spread -- encodings map code points
  return survives(text) ? undefined : [...text].find((character) => !survives(character));
}

/** Where in `text`, which was decoded from `bytes`, the first invalid byte was. -1 if there is none. */
export function firstInvalid(text: string, bytes: Uint8Array, charset: Charset): number {
  if (!charset.isUnicode) return text.indexOf("\ufffd");
  const again = charset.encode(text.replace(/[\ud800-\udfff]/gu, "\ufffd"));
  if (Buffer.compare(again, bytes) === 0) return -1;
  const same = bytes.findIndex((byte, at) => byte !== again[at]);
  return charset.decode(bytes.subarray(0, same)).replace(/\ufffd$/, "").length;
}

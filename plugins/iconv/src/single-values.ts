import { isUtf8 } from "node:buffer";
import { type ElektraError, ErrorCode, type Key } from "@elektra/core";
import { bytesToText, textToBytes } from "@elektra/core/format";
import { isSecret, keyError, type PhaseContext, type Source, type ValueCode } from "@elektra/core/plugin";
import { type Charset, firstInvalid, firstUnmappable, loadCharset } from "./charset.js";

/** How a format turns the bytes of its file into text. */
interface Reading {
  toBytes(text: string): Uint8Array;
  /** Undefined if the format would not write these bytes. */
  toText(bytes: Uint8Array): string | undefined;
}

function faultOf(code: ErrorCode, key: Key, reason: string, source: Source): ElektraError {
  return keyError(code, key, reason, { module: "iconv", file: source.location });
}

/** Fails if `text`, which is a part of `key`, has a character that the encoding lacks. */
export function assertMappable(text: string, key: Key, charset: Charset, source: Source): void {
  const lacking = firstUnmappable(text, charset);
  if (lacking === undefined) return;
  const character = source.secret || isSecret(key) ? "a character that" : `${JSON.stringify(lacking)}, which`;
  const reason = `holds ${character} ${charset.name} lacks. Leave it out, or convert the file to UTF-8`;
  throw faultOf(ErrorCode.Semantic, key, reason, source);
}

/** A dump counts the bytes of each value, so it cannot be converted as a whole. */
export function isDump({ definition }: PhaseContext): boolean {
  return ["dump", "quickdump", "storage"].includes(definition.lookup("system:/positions/get/storage")?.text ?? "");
}

async function readingOf(context: PhaseContext): Promise<Reading> {
  if (isDump(context)) return { toBytes: textToBytes, toText: bytesToText };
  if (isUtf8(context.source.content ?? new Uint8Array()))
    return { toBytes: textToBytes, toText: (bytes) => (isUtf8(bytes) ? bytesToText(bytes) : undefined) };
  // Any other text is read as Windows-1252, with Latin-1 in its gaps.
  const windows = await loadCharset("windows-1252");
  const characters = Array.from({ length: 256 }, (_, byte) =>
    windows.decode(Uint8Array.of(byte)).replace("\ufffd", String.fromCharCode(byte)),
  ).join("");
  return {
    toBytes: (text) => Uint8Array.from(text, (character) => characters.indexOf(character)),
    toText: (bytes) => Array.from(bytes, (byte) => characters.charAt(byte)).join(""),
  };
}

/** Converts values that the format has read without knowing their encoding. */
export async function valueCode(charset: Charset, context: PhaseContext): Promise<ValueCode> {
  const { source } = context;
  // The formats of text know Unicode themselves.
  if (charset.isUnicode && !isDump(context)) return { decode: (stored) => stored, encode: (value) => value };
  const reading = await readingOf(context);
  return {
    decode(stored, key) {
      if (stored === null) return null;
      const bytes = reading.toBytes(stored);
      const text = charset.decode(bytes);
      if (firstInvalid(text, bytes, charset) === -1) return text;
      throw faultOf(ErrorCode.Syntactic, key, `is not valid ${charset.name}. Correct it, or the option to`, source);
    },

    encode(value, key) {
      if (value === null) return null;
      assertMappable(value, key, charset, source);
      const stored = reading.toText(charset.encode(value));
      if (stored !== undefined) return stored;
      const reason = `cannot be stored as ${charset.name} in a mountpoint of libelektra's. Mount it again with kdb mount --force`;
      throw faultOf(ErrorCode.Installation, key, reason, source);
    },
  };
}

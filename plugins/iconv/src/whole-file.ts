import { ElektraError, ErrorCode } from "@elektra/core";
import { type Charset, firstInvalid, firstUnmappable } from "./charset.js";

/** A file in its own encoding, and as the format gets it. */
export interface Transcoded {
  readonly stored: Uint8Array | undefined;
  readonly utf8: Uint8Array | undefined;
}

function faultAt(code: ErrorCode, reason: string, before: string, file: string | undefined): ElektraError {
  const lines = before.replace(/^\ufeff/, "").split(/\r\n?|\n/);
  const place = { file, line: lines.length, column: (lines.at(-1) ?? "").length + 1 };
  return new ElektraError(code, reason, { module: "iconv", ...place });
}

export function toUtf8(stored: Uint8Array | undefined, named: Charset, file: string | undefined): Transcoded {
  if (!stored) return { stored, utf8: undefined };
  const charset = named.orderedLike(stored);
  const remedy = "Correct the file, or mount it with the option to set to its encoding";
  if (!charset.isUnicode && /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(String.fromCharCode(...stored.subarray(0, 3))))
    throw faultAt(ErrorCode.Syntactic, `This byte-order mark is Unicode's, not ${charset.name}. ${remedy}`, "", file);
  const text = charset.decode(stored);
  const invalid = firstInvalid(text, stored, charset);
  if (invalid !== -1)
    throw faultAt(ErrorCode.Syntactic, `This is not valid ${charset.name}. ${remedy}`, text.slice(0, invalid), file);
  return { stored, utf8: Buffer.from(text) };
}

/** Some encodings have two codes for one character. A line that stays is to keep the one that it has. */
function encodeLike(text: string, old: Uint8Array, charset: Charset): Uint8Array {
  if (Buffer.compare(charset.encode(charset.decode(old)), old) === 0) return charset.encode(text);
  const spellings = new Map<string, Uint8Array[]>();
  const oldLines = Buffer.from(old).toString("latin1").split("\n");
  for (const bytes of oldLines.reverse().map((line) => Buffer.from(line, "latin1"))) {
    const line = charset.decode(bytes);
    if (!spellings.get(line)?.push(bytes)) spellings.set(line, [bytes]);
  }
  const lines = text.split("\n").map((line) => spellings.get(line)?.pop() ?? charset.encode(line));
  return Buffer.concat(lines.flatMap((line) => [line, Uint8Array.of(0x0a)]).slice(0, -1));
}

export function fromUtf8(utf8: Uint8Array, old: Transcoded, named: Charset, file: string | undefined): Transcoded {
  if (old.utf8 && Buffer.compare(old.utf8, utf8) === 0) return old;
  const before = old.stored ?? new Uint8Array();
  const charset = named.orderedLike(before);
  const text = (before.length === 0 ? charset.mark : "") + Buffer.from(utf8).toString();
  const lacking = firstUnmappable(text, charset);
  if (lacking !== undefined) {
    const reason = `The file would get a character that ${charset.name} lacks`;
    throw faultAt(ErrorCode.Semantic, reason, text.slice(0, text.indexOf(lacking)), file);
  }
  return { stored: encodeLike(text, before, charset), utf8: Buffer.from(text) };
}

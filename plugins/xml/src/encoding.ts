import { isAscii, isUtf8 } from "node:buffer";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { PhaseContext } from "@elektra/core/plugin";

// The framework tells a file's encoding from its bytes. Other programs believe its declaration.

const DECLARATION = /^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])([^"'>]*)/;
const UNICODE = /^utf-?(?:8|16(?:[bl]e)?)$/i;
const LATIN_1 = /^(?:iso[-_]?8859[-_]?1|latin-?1|(?:windows|cp)-?1252)$/i;

/** Throws if the declaration gives the bytes another meaning than the framework does, and warns of a harmless lie. */
export function checkEncoding({ source, warn }: PhaseContext): void {
  const bytes = source.content ?? new Uint8Array();
  const { marked, head } = headOf(bytes);
  const [, before = "", declared] = DECLARATION.exec(head) ?? [];
  const problem = (reason: string): ElektraError => {
    const lines = before.split("\n");
    const place = { file: source.location ?? "(input)", line: lines.length, column: (lines.at(-1) ?? "").length + 1 };
    return new ElektraError(ErrorCode.Syntactic, reason, { module: "xml", ...place });
  };
  const actual = marked ?? (isUtf8(bytes) ? "UTF-8" : "Latin-1");
  if (declared === undefined) {
    if (actual !== "Latin-1") return;
    warn(problem('The file is not UTF-8, so it is read as Latin-1. Declare encoding="ISO-8859-1", or convert it'));
    return;
  }
  if (declared.toUpperCase().replace("-", "").startsWith(actual.replace("-", ""))) return;
  if (marked !== undefined || (isAscii(bytes) && UNICODE.test(declared))) {
    warn(problem(`The file declares ${declared}, but is read as the ${actual} that it is. Correct the declaration`));
  } else if (!isAscii(bytes) && (actual === "UTF-8" || !readsAsLatin1(bytes, declared))) {
    const reading = actual === "UTF-8" ? "its bytes look like UTF-8" : "could only be read as Latin-1";
    throw problem(`The file declares ${declared}, but ${reading}. Save it as UTF-8, and declare that`);
  }
}

/** The start of the text, and the encoding if the first bytes leave no doubt about it. */
function headOf(bytes: Uint8Array): { marked: string | undefined; head: string } {
  const start = Buffer.from(bytes.subarray(0, 4096)).toString("latin1");
  if (start.startsWith("\xef\xbb\xbf")) return { marked: "UTF-8", head: start.slice(3) };
  if (!/^(?:\xff\xfe|\xfe\xff|[^]?\0)/.test(start)) return { marked: undefined, head: start };
  return { marked: "UTF-16", head: start.replace(/[\0\xfe\xff]/g, "") };
}

function readsAsLatin1(bytes: Uint8Array, declared: string): boolean {
  if (LATIN_1.test(declared)) return true;
  if (/ascii/i.test(declared)) return false;
  try {
    const text = new TextDecoder(declared, { fatal: true }).decode(bytes);
    return text === Buffer.from(bytes).toString("latin1") && !/[\x80-\x9f]/.test(text);
  } catch {
    return false;
  }
}

/** Matches the characters that must be written as references in this file. Undefined if there are none. */
export function unwritableIn(text: string): RegExp | undefined {
  const declared = DECLARATION.exec(text)?.[2];
  if (declared === undefined || UNICODE.test(declared)) return undefined;
  // A file of ASCII alone is taken for UTF-8, and would be written as that.
  return LATIN_1.test(declared) && /[^\0-\x7f]/.test(text) ? /[^\0-\x7f\xa0-\xff]/gu : /[^\0-\x7f]/gu;
}

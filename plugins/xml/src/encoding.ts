import type { ReadContext } from "@elektra/core/plugin";

// The framework tells a file's encoding from its bytes. Other programs believe its declaration.

const DECLARATION = /^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])([^"'>]*)/;
const UNICODE = /^utf-?(?:8|16(?:[bl]e)?)$/i;
const LATIN_1 = /^(?:iso[-_]?8859[-_]?1|latin-?1|(?:windows|cp)-?1252)$/i;

/** Fails if the declaration gives the bytes another meaning than the framework does, and warns of a harmless lie. */
export function checkEncoding(text: string, { encoding, fail, warn }: ReadContext): void {
  const [, { length: at } = "", declared] = DECLARATION.exec(text) ?? [];
  const actual = encoding?.name.replace(/[LB]E$/, "") ?? "UTF-8";
  if (declared === undefined) {
    if (actual === "Latin-1")
      warn('The file is not UTF-8, so it is read as Latin-1. Declare encoding="ISO-8859-1", or convert it', at);
    return;
  }
  if (declared.toUpperCase().replace("-", "").startsWith(actual.replace("-", ""))) return;
  const isAscii = !/[^\0-\x7f]/.test(text);
  if (encoding?.hasMark || actual === "UTF-16" || (isAscii && UNICODE.test(declared))) {
    warn(`The file declares ${declared}, but is read as the ${actual} that it is. Correct the declaration`, at);
  } else if (!isAscii && (actual === "UTF-8" || !readsAsLatin1(text, declared))) {
    const reading = actual === "UTF-8" ? "its bytes look like UTF-8" : "could only be read as Latin-1";
    fail(`The file declares ${declared}, but ${reading}. Save it as UTF-8, and declare that`, at);
  }
}

function readsAsLatin1(text: string, declared: string): boolean {
  if (LATIN_1.test(declared)) return true;
  // The bytes from 0x80 to 0x9f were read as Windows has them.
  if (/ascii/i.test(declared) || /[^\0-\x7f\xa0-\xff]/.test(text)) return false;
  try {
    return new TextDecoder(declared, { fatal: true }).decode(Buffer.from(text, "latin1")) === text;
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

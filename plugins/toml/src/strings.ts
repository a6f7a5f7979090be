/* eslint-disable no-control-regex -- TOML has rules for control characters */
import type { Fail } from "./syntax.js";

/** The four kinds of string, by their `tomltype`. */
export const QUOTES = {
  string_basic: '"',
  string_literal: "'",
  string_ml_basic: '"""',
  string_ml_literal: "'''",
} as const;
export type StringStyle = keyof typeof QUOTES;

/** Stands for NUL in a key name, which cannot hold one. No TOML text can spell it, so no two names collide. */
export const NUL_IN_NAMES = "\udc00";

const PLAIN_RUNS: Record<StringStyle, RegExp> = {
  string_basic: /[^"\\\0-\x08\n-\x1f\x7f]*/y,
  string_literal: /[^'\0-\x08\n-\x1f\x7f]*/y,
  string_ml_basic: /[^"\\\0-\x08\v-\x1f\x7f]*/y,
  string_ml_literal: /[^'\0-\x08\v-\x1f\x7f]*/y,
};
const ESCAPE = /\\(?:[btnfre"\\]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})/y;
const CONTINUATION = /\\[ \t]*\n[ \t\n]*/y;
const SHORT_ESCAPES = { b: "\b", t: "\t", n: "\n", f: "\f", r: "\r", '"': '"', "\\": "\\" };
const MEANINGS = new Map(Object.entries({ ...SHORT_ESCAPES, e: "\x1b" }));
// \e and \x are read but not written, because TOML 1.0 lacks them.
const SPELLINGS = new Map(Object.entries(SHORT_ESCAPES).map(([letter, meaning]) => [meaning, `\\${letter}`]));

export function isStringStyle(name: string | undefined): name is StringStyle {
  return name !== undefined && Object.hasOwn(QUOTES, name);
}

/** The kind of the string that starts at `start`. */
export function styleAt(text: string, start: number): StringStyle {
  const quote = text[start];
  const isLong = text[start + 1] === quote && text[start + 2] === quote;
  if (quote === '"') return isLong ? "string_ml_basic" : "string_basic";
  return isLong ? "string_ml_literal" : "string_literal";
}

export function scanString(text: string, start: number, fail: Fail): { value: string; end: number } {
  const style = styleAt(text, start);
  const quotes = QUOTES[style];
  const isLong = quotes.length > 1;
  const run = PLAIN_RUNS[style];
  let value = "";
  for (let at = start + quotes.length + (isLong && text[start + 3] === "\n" ? 1 : 0); ;) {
    run.lastIndex = at;
    run.test(text);
    value += text.slice(at, run.lastIndex);
    at = run.lastIndex;
    if (text[at] === quotes[0]) {
      if (!isLong) return { value, end: at + 1 };
      // Up to two quotes before the closing three belong to the value.
      let end = at;
      while (end < at + 5 && text[end] === quotes[0]) end++;
      if (end - at >= 3) return { value: value + text.slice(at + 3, end), end };
      value += text.slice(at, end);
      at = end;
    } else if (text[at] === "\\") {
      ESCAPE.lastIndex = CONTINUATION.lastIndex = at;
      const escape = ESCAPE.exec(text)?.[0];
      if (escape) {
        value += meaningOf(escape) ?? fail("This escape sequence is no Unicode character. Correct its number", at);
        at += escape.length;
      } else if (isLong && CONTINUATION.test(text)) at = CONTINUATION.lastIndex;
      else fail("This is not an escape sequence. Write a backslash as \\\\, or put the string in single quotes", at);
    } else if (at === text.length || text[at] === "\n") fail(`This string is not closed with ${quotes}`, start);
    else fail("A control character must be escaped, as \\u0001, in a string in double quotes", at);
  }
}

function meaningOf(escape: string): string | undefined {
  if (escape.length === 2) return MEANINGS.get(escape.charAt(1));
  const code = Number.parseInt(escape.slice(2), 16);
  return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? undefined : String.fromCodePoint(code);
}

/** What `raw` means between the quotes of a style, if it can stand there. */
export function unquote(raw: string, style: StringStyle): string | undefined {
  const text = QUOTES[style] + raw + QUOTES[style];
  try {
    const { value, end } = scanString(text, 0, (reason) => {
      throw new SyntaxError(reason);
    });
    return end === text.length && styleAt(text, 0) === style ? value : undefined;
  } catch {
    return undefined;
  }
}

/** What stands between the quotes. Undefined if a literal string cannot hold the value. */
export function escapeString(value: string, style: StringStyle, startsOnNextLine = false): string | undefined {
  if (style === "string_basic") return escapeBasic(value);
  // The first line end of a multi-line string does not count.
  const lead = style !== "string_literal" && (startsOnNextLine || value.startsWith("\n")) ? "\n" : "";
  if (style === "string_ml_basic") return lead + value.replace(/[\\\0-\x08\v-\x1f\x7f]|"(?=""|$)/g, escapeCharacter);
  return unquote(lead + value, style) === value ? lead + value : undefined;
}

export function escapeBasic(value: string): string {
  return value.replace(/["\\\0-\x1f\x7f]/g, escapeCharacter);
}

function escapeCharacter(character: string): string {
  return SPELLINGS.get(character) ?? `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
}

/** A dotted key, with quotes where a part needs them. */
export function spellKey(parts: readonly string[]): string {
  const quoted = (part: string): string => `"${escapeBasic(part.replace(/\udc00/gu, "\0"))}"`;
  return parts.map((part) => (/^[\w-]+$/.test(part) ? part : quoted(part))).join(".");
}

import type { ReadContext } from "@elektra/core/plugin";
import { decode } from "./escapes.js";

/** A name, a value, or the part of a value that stands on one line. */
export interface Token {
  readonly text: string;
  /** After its last character that is not white space. */
  readonly end: number;
  readonly isQuoted: boolean;
}

export interface Value extends Token {
  /** The comments between its lines. */
  readonly comments: string;
}

type Reports = Pick<ReadContext, "fail" | "warn">;

export function skipSpace(text: string, start: number): number {
  let at = start;
  while (text[at] === " " || text[at] === "\t") at++;
  return at;
}

/** Whether there is a backslash at `at` with nothing after it but a comment. `\;` is an escape instead. */
function continuesLine(text: string, at: number): boolean {
  if (text[at] !== "\\") return false;
  const after = skipSpace(text, at + 1);
  return text[after] === "\n" || (text[after] === ";" && after > at + 1);
}

/** Unquoted text, up to a comment, the line's end or `stop`. */
function scanBare(text: string, start: number, stop: string): Token {
  let end = start;
  for (let at = start; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === "\n" || character === ";" || character === stop || continuesLine(text, at)) break;
    if (character === "\\") at++;
    if (character !== " " && character !== "\t") end = at + 1;
  }
  return { text: decode(text.slice(start, end)), end, isQuoted: false };
}

/** One or more strings in quotes, which may span lines. Undefined if one is never closed. */
function scanQuoted(text: string, start: number): Token | undefined {
  let joined = "";
  let end = start;
  for (let open = start; text[open] === '"'; open = skipSpace(text, end)) {
    for (end = open + 1; text[end] !== '"'; end += text[end] === "\\" ? 2 : 1) if (end >= text.length) return undefined;
    joined += decode(text.slice(open + 1, end++));
  }
  return { text: joined, end, isQuoted: true };
}

/** The name at `start`, and the offset after `stop`. Undefined unless `stop` follows it. */
export function scanName(text: string, start: number, stop: "=" | "]"): (Token & { after: number }) | undefined {
  const name = text[start] === '"' ? scanQuoted(text, start) : scanBare(text, start, stop);
  if (!name) return undefined;
  const sign = skipSpace(text, name.end);
  return text[sign] === stop ? { ...name, after: sign + 1 } : undefined;
}

export function scanValue(text: string, start: number, reports: Reports): Value {
  let value = "";
  let comments = "";
  for (let at = start; ;) {
    const piece = scanPiece(text, at, reports);
    const backslash = skipSpace(text, piece.end);
    const lineEnd = text.indexOf("\n", backslash);
    value += piece.text;
    if (text[backslash] !== "\\") return { text: value, end: piece.end, isQuoted: text[start] === '"', comments };
    if (lineEnd === text.length - 1) reports.fail("The last line is continued. Remove its backslash", backslash);
    const comment = skipSpace(text, backslash + 1);
    if (comment < lineEnd) comments += text.slice(comment, lineEnd + 1);
    at = skipSpace(text, lineEnd + 1);
    if (!piece.isQuoted && piece.text !== "" && text[at] !== "\n" && text[at] !== ";") value += " ";
  }
}

function scanPiece(text: string, start: number, { fail, warn }: Reports): Token {
  if (text[start] !== '"') return scanBare(text, start, "\n");
  const quoted = scanQuoted(text, start) ?? fail('This quote is never closed. Close it, or write it as \\"', start);
  const restStart = skipSpace(text, quoted.end);
  const rest = scanBare(text, restStart, "\n");
  if (rest.end === restStart) return quoted;
  warn("The text after the closing quote is no part of the value. Put all of it in quotes", restStart);
  return { ...quoted, end: rest.end };
}

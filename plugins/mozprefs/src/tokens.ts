import type { ReadContext } from "@elektra/core/plugin";

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface Tokens {
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
  /** The line ends that are outside of comments and strings. */
  readonly lineEnds: readonly number[];
}

/** Splits the text into strings, words, numbers and single signs. */
export function tokenize(text: string, fail: ReadContext["fail"]): Tokens {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  const lineEnds: number[] = [];
  const opening = /\n|\/\/|#|\/\*|[+-]?[\w$]+|\S/g;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const { 0: found, index: start } = match;
    if (found === "\n") {
      lineEnds.push(start);
      continue;
    }
    const end = endOf(text, found, start) ?? fail("This string or comment is never closed. Close it", start);
    (["//", "#", "/*"].includes(found) ? comments : tokens).push({ text: text.slice(start, end), start, end });
    opening.lastIndex = end;
  }
  return { tokens, comments, lineEnds };
}

function endOf(text: string, opening: string, start: number): number | undefined {
  if (opening === "//" || opening === "#") return text.indexOf("\n", start);
  if (opening === "/*") {
    const close = text.indexOf("*/", start + 2);
    return close === -1 ? undefined : close + 2;
  }
  if (opening !== '"' && opening !== "'") return start + opening.length;
  for (let at = start + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) if (text[at] === opening) return at + 1;
  return undefined;
}

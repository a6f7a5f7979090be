import type { Place, Value } from "./dialect.js";

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", b: "\b", '"': '"', "\\": "\\", "\n": "" };
const LETTERS: Readonly<Record<string, string>> = { "\n": "n", "\t": "t", "\b": "b" };

/** Quotes may open and close anywhere, and protect white space and comment signs. */
export function scanGit(text: string, { start }: Place): Value {
  let value = "";
  let space = "";
  let end = start;
  let isQuoted = false;
  for (let at = start; at < text.length && text[at] !== "\n"; at++) {
    const character = text.charAt(at);
    if (!isQuoted && (character === ";" || character === "#")) break;
    if (!isQuoted && (character === " " || character === "\t")) {
      if (value !== "") space += character;
      continue;
    }
    const meaning = character === "\\" ? ESCAPES[text.charAt(++at)] : character === '"' ? "" : character;
    if (meaning === undefined)
      return { text: value, end: at - 1, fault: "This is no escape. Write a backslash as \\\\" };
    if (at === text.length - 1) return { text: value, end, fault: "The last line is continued. Remove its backslash" };
    if (character === '"') isQuoted = !isQuoted;
    value += space + meaning;
    space = "";
    end = at + 1;
  }
  return isQuoted
    ? { text: value, end, fault: 'A quote is never closed. Close it, or write it as \\"' }
    : { text: value, end };
}

export function gitSpellings(value: string, old: string): string[] {
  const escaped = value.replace(/["\\\n\t\b]/g, (character) => `\\${LETTERS[character] ?? character}`);
  return old.startsWith('"') ? [`"${escaped}"`] : [escaped, `"${escaped}"`];
}

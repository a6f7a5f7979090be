import type { Edit } from "@elektra/core/plugin";

// Questions about the white space and lines of a text.

const isSpace = (character: string | undefined): boolean => character === " " || character === "\t";

export function spaceStart(text: string, offset: number): number {
  let at = offset;
  while (isSpace(text[at - 1])) at--;
  return at;
}

export function spaceEnd(text: string, offset: number): number {
  let at = offset;
  while (isSpace(text[at])) at++;
  return at;
}

/** The white space before `offset`, if nothing else precedes it on its line. */
export function indentAt(text: string, offset: number): string | undefined {
  const start = spaceStart(text, offset);
  return start === 0 || text[start - 1] === "\n" ? text.slice(start, offset) : undefined;
}

/** The indentation of the line that `offset` is on. */
export function lineIndent(text: string, offset: number): string {
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  return text.slice(start, spaceEnd(text, start));
}

export function lineEnd(text: string, offset: number): number {
  return text.indexOf("\n", offset);
}

/** Whether only white space and a comment follow on the line. */
export function endsLine(text: string, offset: number): boolean {
  const next = text[spaceEnd(text, offset)];
  return next === "\n" || next === "#";
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function deletion(start: number, end: number): Edit {
  return { start, end, text: "" };
}

// What XML 1.0 allows in names and in text.

const NAME_START = String.raw`:A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}\u200c-\u200d`;

/** The source of a pattern, for the flag `u`. */
export const NAME: string = String.raw`[${NAME_START}][\u0300-\u036f\-.0-9\xb7\u203f\u2040${NAME_START}]*`;

const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** The offset of the first character that XML cannot hold, not even as a reference, or -1. */
export function findForbidden(text: string): number {
  return text.search(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u);
}

export function isSpace(character: string | undefined): boolean {
  return character === " " || character === "\n" || character === "\t" || character === "\r";
}

/** The part of a run of text that counts: all but the blank lines around it. Undefined if it is white space alone. */
export function withoutLayout(text: string, start: number, end: number): [start: number, end: number] | undefined {
  let [from, to] = [start, end];
  let at = start;
  for (; at < end && isSpace(text[at]); at++) if (text[at] === "\n") from = at + 1;
  if (at === end) return undefined;
  for (at = end - 1; isSpace(text[at]); at--) if (text[at] === "\n") to = at;
  return [from, to];
}

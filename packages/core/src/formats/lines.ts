/** One line of a text. */
export interface Line {
  /** Without its line end. */
  readonly text: string;
  /** The offset of its first character. */
  readonly start: number;
  /** Where the next line starts. */
  readonly next: number;
}

/** The lines of a text, with their offsets. */
export function splitLines(text: string): Line[] {
  const lines: Line[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf("\n", start);
    const next = end === -1 ? text.length : end + 1;
    lines.push({ text: text.slice(start, end === -1 ? next : end), start, next });
    start = next;
  }
  return lines;
}

/** The text from `start` to the end of its line. */
export function restOfLine(text: string, start: number): string {
  const end = text.indexOf("\n", start);
  return text.slice(start, end === -1 ? undefined : end);
}

export function indentOf(line: string): string {
  return line.slice(0, line.length - line.trimStart().length);
}

export function isComment(line: string): boolean {
  return /^\s*[;#]/.test(line);
}

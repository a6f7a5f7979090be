import type { Edit } from "./format.js";

/** A lone carriage return ends a line only in a file that has no line feed. */
function usesCarriageReturns(text: string): boolean {
  return !text.includes("\n") && text.includes("\r");
}

export function normalizeLineEnds(text: string): string {
  return text.replaceAll(usesCarriageReturns(text) ? "\r" : "\r\n", "\n");
}

/**
 * Applies edits of the normalized text to the original. Every untouched line keeps its end, and new lines get the end
 * that most lines have.
 */
export function spliceText(original: string, edits: readonly Edit[]): string {
  const lineEnd = commonLineEnd(original);
  let removed = 0;
  let nextPair = original.indexOf("\r\n");
  const toOriginal = (offset: number): number => {
    for (; nextPair !== -1 && nextPair < offset + removed; removed++) nextPair = original.indexOf("\r\n", nextPair + 2);
    return offset + removed;
  };

  const pieces: string[] = [];
  let done = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (start < done || end < start) throw new RangeError(`The edit from ${start} to ${end} overlaps another`);
    pieces.push(original.slice(toOriginal(done), toOriginal(start)), text.replaceAll("\n", lineEnd));
    done = end;
  }
  pieces.push(original.slice(toOriginal(done)));
  return pieces.join("");
}

export function withLastLineEnd(text: string): string {
  return text === "" || normalizeLineEnds(text).endsWith("\n") ? text : text + commonLineEnd(text);
}

/** An empty last line needs its end, or it would be no line. */
export function withoutLastLineEnd(text: string): string {
  return text.replace(/(?<=[^\r\n])(?:\r\n|\r|\n)$/, "");
}

function commonLineEnd(text: string): string {
  if (!text.includes("\r")) return "\n";
  if (usesCarriageReturns(text)) return "\r";
  return 2 * (text.match(/\r\n/g)?.length ?? 0) > (text.match(/\n/g)?.length ?? 0) ? "\r\n" : "\n";
}

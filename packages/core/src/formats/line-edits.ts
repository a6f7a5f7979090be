import type { Edit } from "./format.js";

const LOOKAHEAD = 500;

/** Edits of only the lines that differ, so that the lines between two changes keep their own line ends. */
export function lineEdits(before: string, after: string): Edit[] {
  const [olds = [], news = []] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const edits: Edit[] = [];
  for (let from = 0, to = 0, start = 0; from < olds.length || to < news.length; from++, to++) {
    const [skipped, inserted] = nextMatch(olds, from, news, to) ?? [olds.length, news.length];
    if (skipped + inserted > 0) {
      const end = start + olds.slice(from, (from += skipped)).join("").length;
      edits.push({ start, end, text: news.slice(to, (to += inserted)).join("") });
      start = end;
    }
    start += olds[from]?.length ?? 0;
  }
  return edits;
}

/** How many lines of each side lie before the nearest pair of equal ones. */
function nextMatch(olds: string[], from: number, news: string[], to: number): [number, number] | undefined {
  for (let distance = 0; distance <= LOOKAHEAD; distance++) {
    for (let skipped = 0; skipped <= distance; skipped++) {
      const old = olds[from + skipped];
      if (old !== undefined && old === news[to + distance - skipped]) return [skipped, distance - skipped];
    }
  }
  return undefined;
}

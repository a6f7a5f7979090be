import type { Edit } from "./format.js";

const LOOKAHEAD = 500;

/** Edits of only the lines that differ, so that each line of a file with mixed line ends keeps its own. */
export function lineEdits(before: string, after: string): Edit[] {
  const [olds = [], news = []] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const edits: Edit[] = [];
  for (let from = 0, to = 0, start = 0; from < olds.length || to < news.length; from++, to++) {
    const [skipped, inserted] = nextMatch(olds, from, news, to) ?? [olds.length - from, news.length - to];
    const replace = (old: string, text: string): void => {
      // What takes a line's place keeps that line's end.
      const kept = old.endsWith("\n") && text.endsWith("\n") ? 1 : 0;
      edits.push({ start, end: start + old.length - kept, text: text.slice(0, text.length - kept) });
      start += old.length;
    };
    const [gone, added] = [olds.slice(from, (from += skipped)), news.slice(to, (to += inserted))];
    if (gone.length !== added.length) replace(gone.join(""), added.join(""));
    else for (const [at, line] of gone.entries()) replace(line, added[at] as string);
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

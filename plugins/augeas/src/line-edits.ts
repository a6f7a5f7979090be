import { type Line, splitLines } from "@elektra/core/format";
import type { Edit } from "@elektra/core/plugin";

const LOOKAHEAD = 500;

/** Edits of only the lines that differ, so that the lines between two changes keep their own line ends. */
export function lineEdits(before: string, after: string): Edit[] {
  const [olds, news] = [splitLines(before), splitLines(after)];
  const edits: Edit[] = [];
  for (let [from, to] = [0, 0]; from < olds.length || to < news.length; from++, to++) {
    const [skipped, inserted] = nextMatch(olds, from, news, to) ?? [olds.length, news.length];
    const oldAt = (index: number): number => olds[index]?.start ?? before.length;
    const newAt = (index: number): number => news[index]?.start ?? after.length;
    if (skipped + inserted > 0) {
      edits.push({
        start: oldAt(from),
        end: oldAt(from + skipped),
        text: after.slice(newAt(to), newAt(to + inserted)),
      });
    }
    from += skipped;
    to += inserted;
  }
  return edits;
}

/** How many lines of each side lie before the nearest pair of equal ones. */
function nextMatch(olds: Line[], from: number, news: Line[], to: number): [number, number] | undefined {
  for (let distance = 0; distance <= LOOKAHEAD; distance++) {
    for (let skipped = 0; skipped <= distance; skipped++) {
      const old = olds[from + skipped];
      if (old && old.text === news[to + distance - skipped]?.text) return [skipped, distance - skipped];
    }
  }
  return undefined;
}

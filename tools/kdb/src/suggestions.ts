/** Bounds the work, which grows with the product of two lengths. */
const LONGEST_WORD = 100;

/** How many letters must be added, removed, replaced or swapped with a neighbour. */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const costs = [row];
    for (let column = 1; column <= b.length; column++) {
      const isSwap = a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      costs[column] = Math.min(
        (last[column] as number) + 1,
        (costs[column - 1] as number) + 1,
        (last[column - 1] as number) + (a[row - 1] === b[column - 1] ? 0 : 1),
        isSwap ? (beforeLast[column - 2] as number) + 1 : Infinity,
      );
    }
    [beforeLast, last] = [last, costs];
  }
  return last[b.length] as number;
}

/** The known words that were most likely meant: those a slip or two away, or else those that begin like this. */
export function closest(typed: string, known: Iterable<string>): string[] {
  const word = typed.toLowerCase();
  const { length } = word.replace(/^--/, "");
  const words = word.length > LONGEST_WORD ? [] : [...new Set(known)];
  // Any short word is only a slip or two away from many others.
  let limit = length < 2 ? 0 : length < 6 ? 1 : 2;
  let best: string[] = [];
  for (const candidate of words) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const slips = distance(word, candidate.toLowerCase());
    if (slips < limit) [limit, best] = [slips, []];
    if (slips === limit) best.push(candidate);
  }
  return best.length > 0 || length < 3 ? best : words.filter((candidate) => candidate.startsWith(typed));
}

/** A further line for a message, or nothing. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  const words = closest(typed, known).slice(0, 7);
  return words.length === 0 ? "" : `\nDid you mean ${words.join(", ").replace(/, (?!.*, )/, " or ")}?`;
}

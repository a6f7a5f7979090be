/** A position in the old list, and the position of the same item in the new one. */
export type Pair = readonly [old: number, current: number];

/** Time and memory grow with the square of the number of edits. */
const MAX_EDITS = 2000;

/** A longest common subsequence. Of lists that differ in more than `MAX_EDITS` places, only the common start and end. */
export function commonItems(old: readonly number[], current: readonly number[]): Pair[] {
  const shorter = Math.min(old.length, current.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && old[head] === current[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === current.at(-1 - tail)) tail++;
  const middle = shortestEdit(old.slice(head, old.length - tail), current.slice(head, current.length - tail));
  const pairs = [
    ...Array.from({ length: head }, (_, at): Pair => [at, at]),
    ...middle.map(([x, y]): Pair => [head + x, head + y]),
    ...Array.from({ length: tail }, (_, at): Pair => [old.length - tail + at, current.length - tail + at]),
  ];
  // Among repeated items a change in place can also be told as a shift. In place is what was meant.
  const inPlace = old.length === current.length ? old.flatMap((item, at) => (item === current[at] ? [at] : [])) : [];
  return inPlace.length >= pairs.length ? inPlace.map((at) => [at, at]) : pairs;
}

/** Myers' algorithm. Row `d` holds how far `d` edits get in `a`, on each diagonal from `-d` to `d` in steps of 2. */
function shortestEdit(a: readonly number[], b: readonly number[]): Pair[] {
  if (a.length === 0 || b.length === 0) return [];
  const rows: number[][] = [];
  const stepTo = (d: number, slot: number): { x: number; from: number } => {
    const [left = -1, above = -1] = [rows[d - 1]?.[slot - 1], rows[d - 1]?.[slot]];
    return left < above ? { x: above, from: slot } : { x: left + 1, from: slot - 1 };
  };
  const traceBack = (edits: number, lastSlot: number): Pair[] => {
    const pairs: Pair[] = [];
    for (let d = edits, slot = lastSlot; d >= 0; d--) {
      const { x: start, from } = stepTo(d, slot);
      for (let x = (rows[d]?.[slot] as number) - 1; x >= start; x--) pairs.push([x, x - (2 * slot - d)]);
      slot = from;
    }
    return pairs.reverse();
  };

  for (let d = 0; d <= MAX_EDITS; d++) {
    const row: number[] = [];
    rows.push(row);
    for (let slot = 0; slot <= d; slot++) {
      const diagonal = 2 * slot - d;
      let { x } = stepTo(d, slot);
      while (x < a.length && a[x] === b[x - diagonal]) x++;
      row.push(x);
      if (x >= a.length && x - diagonal >= b.length) return traceBack(d, slot);
    }
  }
  return [];
}

/** A rule, by the names of the keys that it reads and sets. */
export interface RuleStep {
  /** The names of the keys that it depends on. */
  readonly reads: readonly string[];
  /** The names of the keys that it gives values to. */
  readonly writes: readonly string[];
}

/** Puts each step after those that set what it reads. Steps in a cycle, or behind one, are left over. */
export function orderRules<T extends RuleStep>(steps: readonly T[]): { ordered: T[]; circular: T[] } {
  const writers = new Map<string, number>();
  for (const { writes } of steps) for (const name of writes) writers.set(name, (writers.get(name) ?? 0) + 1);
  const readers = new Map<string, T[]>(Array.from(writers.keys(), (name) => [name, []]));
  const waiting = new Map<T, number>();
  for (const step of steps) {
    const awaited = step.reads.filter((name) => writers.has(name));
    for (const name of awaited) readers.get(name)?.push(step);
    waiting.set(step, awaited.length);
  }

  const isLast = <K>(counts: Map<K, number>, entry: K): boolean =>
    counts.set(entry, (counts.get(entry) ?? 0) - 1).get(entry) === 0;
  const ordered = steps.filter((step) => waiting.get(step) === 0);
  for (const { writes } of ordered) {
    for (const name of writes) {
      if (!isLast(writers, name)) continue;
      for (const reader of readers.get(name) ?? []) if (isLast(waiting, reader)) ordered.push(reader);
    }
  }
  return { ordered, circular: steps.filter((step) => waiting.get(step) !== 0) };
}

import type { KeyName } from "./key-name.js";
import { NAMESPACES } from "./namespace.js";
import { weight } from "./order.js";

/** Sorts items by their names. Those of one name end up together, in any order. */
export function sortByName<T>(items: readonly T[], nameOf: (item: T) => KeyName): T[] {
  const compare = (a: T, b: T): number => nameOf(a).compare(nameOf(b));
  const groups = NAMESPACES.map(() => ({ plain: [] as T[], escaped: [] as T[] }));
  for (const item of items) {
    const name = nameOf(item);
    const text = name.toString();
    groups[NAMESPACES.indexOf(name.namespace)]?.[text.includes("\\") || text.includes("%") ? "escaped" : "plain"].push(
      item,
    );
  }
  const sorted = groups.map(({ plain, escaped }) => {
    sortPlain(
      plain,
      plain.map((item) => nameOf(item).toString()),
    );
    // The built-in sort finds the run that is in order already, and merges the rest into it.
    return escaped.length === 0 ? plain : plain.concat(escaped).sort(compare);
  });
  return ([] as T[]).concat(...sorted);
}

function rankAt(text: string, at: number): number {
  if (at >= text.length) return -1;
  const unit = text.charCodeAt(at);
  return unit === 0x2f ? 0 : weight(unit);
}

/** Three-way radix quicksort. Names share long prefixes, which it reads once and a comparison would read every time. */
function sortPlain(items: unknown[], texts: string[]): void {
  const swap = (i: number, j: number): void => {
    const text = texts[i] as string;
    texts[i] = texts[j] as string;
    texts[j] = text;
    const item = items[i];
    items[i] = items[j];
    items[j] = item;
  };
  const stack = [0, texts.length, 0];
  while (stack.length > 0) {
    const at = stack.pop() as number;
    const end = stack.pop() as number;
    const start = stack.pop() as number;
    if (end - start < 2) continue;
    const pivot = rankAt(texts[(start + end) >>> 1] as string, at);
    let low = start;
    let high = end;
    for (let i = start; i < high;) {
      const rank = rankAt(texts[i] as string, at);
      if (rank < pivot) swap(i++, low++);
      else if (rank > pivot) swap(i, --high);
      else i++;
    }
    stack.push(start, low, at, high, end, at);
    if (pivot >= 0) stack.push(low, high, at + 1);
  }
}

import type { KeyName } from "./key-name.js";
import { NAMESPACES } from "./namespace.js";
import { weight } from "./order.js";

/** Sorts items by their names. Those of one name end up together, in any order. */
export function sortByName<T>(items: readonly T[], nameOf: (item: T) => KeyName): T[] {
  const compare = (a: T, b: T): number => nameOf(a).compare(nameOf(b));
  const groups = NAMESPACES.map(() => ({ plain: [] as T[], texts: [] as string[], escaped: [] as T[], isAscii: true }));
  for (const item of items) {
    const name = nameOf(item);
    const text = name.toString();
    const group = groups[NAMESPACES.indexOf(name.namespace)] as (typeof groups)[number];
    const isSimple = !/[\\%\x80-\uffff]/.test(text);
    if (isSimple || !/[\\%]/.test(text)) {
      group.plain.push(item);
      group.texts.push(text);
      group.isAscii &&= isSimple;
    } else group.escaped.push(item);
  }
  const sorted = groups.map(({ plain, texts, escaped, isAscii }) => {
    const run = sortPlain(plain, texts, isAscii ? ASCII : ANY);
    // The built-in sort finds the run that is in order already, and merges the rest into it.
    return escaped.length === 0 ? run : run.concat(escaped).sort(compare);
  });
  return ([] as T[]).concat(...sorted);
}

/** How many UTF-16 units of a text fit into one number, and how many values each can have. */
const ASCII = { width: 7, base: 130 };
const ANY = { width: 3, base: 65_538 };

/** A number that orders texts by some of their units. The end comes first, and then the slash. */
function rankAt(text: string, start: number, { width, base }: typeof ANY): number {
  let rank = 0;
  for (let at = start; at < start + width; at++) {
    const unit = at < text.length ? text.charCodeAt(at) : -2;
    rank = rank * base + (unit === 0x2f ? 1 : weight(unit) + 2);
  }
  return rank;
}

/**
 * Three-way radix quicksort. Names share long prefixes and lie all over the memory, so it reads each piece of a name
 * once, and sorts by numbers that lie side by side.
 */
function sortPlain<T>(items: readonly T[], texts: readonly string[], digits: typeof ANY): T[] {
  const order = Uint32Array.from(texts.keys());
  const ranks = new Float64Array(texts.length);
  const swap = (i: number, j: number): void => {
    const position = order[i] as number;
    order[i] = order[j] as number;
    order[j] = position;
    const rank = ranks[i] as number;
    ranks[i] = ranks[j] as number;
    ranks[j] = rank;
  };
  const stack: number[] = [];
  const descend = (start: number, end: number, at: number): void => {
    if (end - start < 2) return;
    for (let i = start; i < end; i++) ranks[i] = rankAt(texts[order[i] as number] as string, at, digits);
    stack.push(start, end, at);
  };
  descend(0, texts.length, 0);
  while (stack.length > 0) {
    const at = stack.pop() as number;
    const end = stack.pop() as number;
    const start = stack.pop() as number;
    const pivot = ranks[start + Math.floor(Math.random() * (end - start))] as number;
    let low = start;
    let high = end;
    for (let i = start; i < high;) {
      const rank = ranks[i] as number;
      if (rank < pivot) swap(i++, low++);
      else if (rank > pivot) swap(i, --high);
      else i++;
    }
    if (low - start > 1) stack.push(start, low, at);
    if (end - high > 1) stack.push(high, end, at);
    if (pivot % digits.base !== 0) descend(low, high, at + digits.width);
  }
  return Array.from(order, (position) => items[position] as T);
}

import type { KeyName } from "./key-name.js";
import { NAMESPACES } from "./namespace.js";
import { weight } from "./order.js";

const ESCAPED_OR_WIDE = /[\\%\x80-\uffff]/;

/** Sorts items by their names. Those of one name end up together, in any order. */
export function sortByName<T>(items: readonly T[], nameOf: (item: T) => KeyName): T[] {
  const first = items[0] === undefined ? undefined : nameOf(items[0]).namespace;
  const texts = items.map((item) => nameOf(item).toString());
  // Mostly there is one namespace and nothing but ASCII, and then no further list is needed.
  if (items.every((item, at) => nameOf(item).namespace === first && !ESCAPED_OR_WIDE.test(texts[at] as string)))
    return sortPlain(items, texts, ASCII);

  const groups = NAMESPACES.map(() => ({ plain: [] as T[], texts: [] as string[], escaped: [] as T[], isAscii: true }));
  items.forEach((item, at) => {
    const text = texts[at] as string;
    const group = groups[NAMESPACES.indexOf(nameOf(item).namespace)] as (typeof groups)[number];
    const isSimple = !ESCAPED_OR_WIDE.test(text);
    if (isSimple || !/[\\%]/.test(text)) {
      group.plain.push(item);
      group.texts.push(text);
      group.isAscii &&= isSimple;
    } else group.escaped.push(item);
  });
  const compare = (a: T, b: T): number => nameOf(a).compare(nameOf(b));
  const sorted = groups.map(({ plain, texts: own, escaped, isAscii }) => {
    const run = sortPlain(plain, own, isAscii ? ASCII : ANY);
    // The built-in sort finds the run that is in order already, and merges the rest into it.
    return escaped.length === 0 ? run : run.concat(escaped).sort(compare);
  });
  return ([] as T[]).concat(...sorted);
}

/** How many values a UTF-16 unit can have, with two more for the end and the slash. */
const ASCII = 130;
const ANY = 65_538;

/** A number that orders texts by some of their units. The end comes first, and then the slash. */
function rankAt(text: string, start: number, width: number, base: number): number {
  let rank = 0;
  for (let at = start; at < start + width; at++) {
    const unit = at < text.length ? text.charCodeAt(at) : -2;
    rank = rank * base + (unit === 0x2f ? 1 : weight(unit) + 2);
  }
  return rank;
}

function commonPrefix(texts: readonly string[]): number {
  return texts.reduce((prefix, text) => {
    while (!text.startsWith(prefix)) prefix = prefix.slice(0, Math.min(text.length, prefix.length - 1));
    return prefix;
  }).length;
}

/**
 * A radix sort. Names share long prefixes and lie all over the memory, so it reads each piece of a name once, packs it
 * into one number with the name's position, and lets the engine sort those numbers.
 */
function sortPlain<T>(items: readonly T[], texts: readonly string[], base: number): T[] {
  const count = texts.length;
  const width = Math.floor(Math.log(2 ** 52 / Math.max(count, 1)) / Math.log(base));
  const positions = new Int32Array(count).map((_, at) => at);
  const packed = new Float64Array(count);
  const stack = count > 1 ? [0, count, commonPrefix(texts)] : [];

  // The engine optimizes a small function after a few calls, and a long loop only once it has boxed many numbers.
  const pack = (i: number, at: number): void => {
    const position = positions[i] as number;
    packed[i] = rankAt(texts[position] as string, at, width, base) * count + position;
  };
  /** Unpacks the run of one rank that starts at `first`, and returns its end. */
  const unpack = (first: number, end: number, next: number): number => {
    const rank = Math.floor((packed[first] as number) / count);
    let i = first;
    for (const low = rank * count; i < end && (packed[i] as number) < low + count; i++)
      positions[i] = (packed[i] as number) - low;
    if (i - first > 1 && rank % base !== 0) stack.push(first, i, next);
    return i;
  };

  while (stack.length > 0) {
    const at = stack.pop() as number;
    const end = stack.pop() as number;
    const start = stack.pop() as number;
    for (let i = start; i < end; i++) pack(i, at);
    packed.subarray(start, end).sort();
    for (let i = start; i < end;) i = unpack(i, end, at + width);
  }
  return items.map((_, at) => items[positions[at] as number] as T);
}

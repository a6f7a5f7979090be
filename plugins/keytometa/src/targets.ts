import type { Key, KeyName } from "@elektra/core";

export const metaNameOf = (key: Key): string | undefined =>
  key.value instanceof Uint8Array ? undefined : key.getMeta("convert/metaname") || undefined;

function orderOf(key: Key): number {
  const order = key.getMeta("order") ?? "";
  return /^\d+$/.test(order) ? Number(order) : -1;
}

/** For each position, the nearest earlier key that is not converted. */
function predecessors(keys: readonly Key[]): (Key | undefined)[] {
  let last: Key | undefined;
  return keys.map((key) => {
    const before = last;
    if (metaNameOf(key) === undefined) last = key;
    return before;
  });
}

function nearestAbove(name: KeyName, plain: ReadonlyMap<string, Key>): Key | undefined {
  for (let above = name; above.parts.length > 0;) {
    above = above.parent();
    const key = plain.get(above.toString());
    if (key) return key;
  }
  return undefined;
}

/** Each key that is to be converted, in order, with the key that receives it. If no key can, there is none. */
export function findTargets(keys: Iterable<Key>): [source: Key, target: Key][] {
  // Keys without an order come first, and the sort leaves equals in the order of their names.
  const ordered = [...keys].sort((a, b) => orderOf(a) - orderOf(b));
  const plain = new Map(ordered.flatMap((key) => (metaNameOf(key) === undefined ? [[key.name.toString(), key]] : [])));
  const [first] = plain.values();
  if (!first) return [];
  const neighbours = new Map([
    ["previous", predecessors(ordered)],
    ["next", predecessors(ordered.toReversed()).reverse()],
  ]);
  return ordered.flatMap((key, at): [Key, Key][] => {
    if (metaNameOf(key) === undefined) return [];
    const neighbour = neighbours.get(key.getMeta("convert/append") ?? "parent")?.[at];
    const needsSibling = key.getMeta("convert/append/samelevel") !== undefined;
    const fits = neighbour && (!needsSibling || neighbour.name.parent().equals(key.name.parent()));
    return [[key, fits ? neighbour : (nearestAbove(key.name, plain) ?? first)]];
  });
}

import type { KeyName } from "../names/key-name.js";
import type { Namespace } from "../names/namespace.js";
import { sortByName } from "../names/sort.js";
import type { Key } from "./key.js";
import { isSealed, markSealed } from "./sealed.js";

export type Range = readonly [start: number, end: number];

/** Keys, or their changes, in the order of their names. */
type Sorted = readonly { readonly name: KeyName }[];

/** The first position from `start` whose key fails `test`, which must hold for a leading run of the keys only. */
function partitionPoint(keys: Sorted, start: number, test: (name: KeyName) => boolean): number {
  let low = start;
  for (let high = keys.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (test((keys[middle] as Key).name)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where `name` is, or where it belongs. */
export function positionOf(keys: Sorted, name: KeyName, start = 0): number {
  return start >= keys.length ? start : partitionPoint(keys, start, (other) => other.compare(name) < 0);
}

/** The keys at and below `parent` in its own namespace. */
export function rangeOf(keys: Sorted, parent: KeyName, start = positionOf(keys, parent)): Range {
  return [start, partitionPoint(keys, start, (name) => name.namespace === parent.namespace && parent.contains(name))];
}

export function namespacesOf(keys: Sorted): Namespace[] {
  const namespaces: Namespace[] = [];
  for (let at = 0, key; (key = keys[at]);) {
    const { namespace } = key.name;
    namespaces.push(namespace);
    at = partitionPoint(keys, at, (name) => name.namespace === namespace);
  }
  return namespaces;
}

/** The keys that `parent` contains, in order. */
export function rangesOf(keys: Sorted, parent: KeyName): Range[] {
  if (parent.namespace !== "cascading") return [rangeOf(keys, parent)];
  return namespacesOf(keys).map((namespace) => rangeOf(keys, parent.withNamespace(namespace)));
}

/** The keys that `parent` contains. If that is all of them, it is the same array. */
export function keysBelow(keys: readonly Key[], parent: KeyName): readonly Key[] {
  const ranges = rangesOf(keys, parent);
  if (ranges.reduce((count, [start, end]) => count + end - start, 0) === keys.length) return keys;
  const below = ([] as Key[]).concat(...ranges.map(([start, end]) => keys.slice(start, end)));
  return isSealed(keys) ? markSealed(below) : below;
}

/** The keys in order. Of several with one name, the last counts. */
export function sortKeys(keys: readonly Key[]): readonly Key[] {
  if (keys.every((key, at) => at === 0 || (keys[at - 1] as Key).name.compare(key.name) < 0)) return keys;
  const sorted = sortByName(keys, ({ name }) => name);
  if (!sorted.some((key, at) => at > 0 && (sorted[at - 1] as Key).name.equals(key.name))) return sorted;
  const last = new Map(keys.map((key) => [key.name.toString(), key]));
  return sorted
    .filter((key, at) => at === 0 || !(sorted[at - 1] as Key).name.equals(key.name))
    .map(({ name }) => last.get(name.toString()) as Key);
}

const isKey = (change: Key | KeyName): change is Key => "name" in change;

/** Applies changes to sorted keys, whose array it may reuse. A name stands for the removal of its key. */
export function applyChanges(keys: Key[], changes: readonly (Key | KeyName)[]): Key[] {
  const nameOf = (change: Key | KeyName): KeyName => (isKey(change) ? change.name : change);
  // A few splices move memory faster than one pass compares names.
  if (changes.length <= 32) {
    for (const change of changes) {
      const at = positionOf(keys, nameOf(change));
      keys.splice(at, keys[at]?.name.equals(nameOf(change)) ? 1 : 0, ...(isKey(change) ? [change] : []));
    }
    return keys;
  }
  if (keys.length <= 32) {
    const sorted = sortByName(changes.every(isKey) ? changes : changes.filter(isKey), ({ name }) => name);
    const changed =
      keys.length > 0 && changes.length > sorted.length
        ? new Set(changes.map((change) => nameOf(change).toString()))
        : undefined;
    const isKept = ({ name }: Key): boolean =>
      !changed?.has(name.toString()) && !sorted[positionOf(sorted, name)]?.name.equals(name);
    return applyChanges(sorted, keys.filter(isKept));
  }
  const merged: Key[] = [];
  let at = 0;
  for (const change of sortByName(changes, nameOf)) {
    let order = 1;
    while (at < keys.length && (order = (keys[at] as Key).name.compare(nameOf(change))) < 0)
      merged.push(keys[at++] as Key);
    if (order === 0) at++;
    if (isKey(change)) merged.push(change);
  }
  return merged.concat(keys.slice(at));
}

/** One sorted list from several that share no name. They are long runs, so it looks at few of the keys. */
export function mergeSorted(lists: readonly (readonly Key[])[]): readonly Key[] {
  const open = lists.flatMap((keys) => (keys.length > 0 ? [{ keys, at: 0 }] : []));
  if (open.length <= 1) return open[0]?.keys ?? [];
  const head = ({ keys, at }: (typeof open)[number]): KeyName => (keys[at] as Key).name;
  const runs: Key[][] = [];
  for (let next; (next = open.sort((a, b) => head(a).compare(head(b)))[0]);) {
    const end = open[1] ? positionOf(next.keys, head(open[1]), next.at + 1) : next.keys.length;
    runs.push(next.keys.slice(next.at, end));
    next.at = end;
    if (end === next.keys.length) open.shift();
  }
  const merged = runs.length > 1000 ? runs.flat() : ([] as Key[]).concat(...runs);
  return lists.every((keys) => keys.length === 0 || isSealed(keys)) ? markSealed(merged) : merged;
}

import type { KeyName } from "../names/key-name.js";
import { sortByName } from "../names/sort.js";
import type { Key } from "./key.js";

export type Range = readonly [start: number, end: number];

/** The first position from `start` whose key fails `test`, which must hold for a leading run of the keys only. */
function partitionPoint(keys: readonly Key[], start: number, test: (name: KeyName) => boolean): number {
  let low = start;
  for (let high = keys.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (test((keys[middle] as Key).name)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where `name` is, or where it belongs. */
export function positionOf(keys: readonly Key[], name: KeyName, start = 0): number {
  return partitionPoint(keys, start, (other) => other.compare(name) < 0);
}

/** The keys at and below `parent` in its own namespace. */
export function rangeOf(keys: readonly Key[], parent: KeyName, start = positionOf(keys, parent)): Range {
  return [start, partitionPoint(keys, start, (name) => name.namespace === parent.namespace && parent.contains(name))];
}

/** The keys that `parent` contains, in order. */
export function rangesOf(keys: readonly Key[], parent: KeyName): Range[] {
  if (parent.namespace !== "cascading") return [rangeOf(keys, parent)];
  const ranges: Range[] = [];
  for (let at = 0, key; (key = keys[at]);) {
    const { namespace } = key.name;
    ranges.push(rangeOf(keys, parent.withNamespace(namespace)));
    at = partitionPoint(keys, at, (name) => name.namespace === namespace);
  }
  return ranges;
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

/** Applies changes to sorted keys, whose array it may reuse. A name stands for the removal of its key. */
export function applyChanges(keys: Key[], changes: readonly (Key | KeyName)[]): Key[] {
  const nameOf = (change: Key | KeyName): KeyName => ("name" in change ? change.name : change);
  // A few splices move memory faster than one pass compares names.
  if (changes.length <= 32) {
    for (const change of changes) {
      const at = positionOf(keys, nameOf(change));
      keys.splice(at, keys[at]?.name.equals(nameOf(change)) ? 1 : 0, ...("name" in change ? [change] : []));
    }
    return keys;
  }
  const merged: Key[] = [];
  let at = 0;
  for (const change of sortByName(changes, nameOf)) {
    let order = 1;
    while (at < keys.length && (order = (keys[at] as Key).name.compare(nameOf(change))) < 0)
      merged.push(keys[at++] as Key);
    if (order === 0) at++;
    if ("name" in change) merged.push(change);
  }
  return merged.concat(keys.slice(at));
}

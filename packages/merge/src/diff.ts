import type { Key, KeyChange } from "@elektra/core";
import { meaningPrint } from "./metadata.js";
import { entriesBelow, type Entry, rootOf, type Version } from "./version.js";

/** What counts as a difference. */
export interface DiffOptions {
  /** Comments, order and spelling count too. */
  readonly layout?: boolean;
}

/**
 * The keys that were added, changed or removed, in order. A change is named below the root of `after`, and its two
 * keys keep their own names. Inherited metadata is no difference.
 */
export function diff(before: Version, after: Version, { layout = false }: DiffOptions = {}): KeyChange[] {
  const root = rootOf(after);
  const [old, current] = [entriesBelow(before, root), entriesBelow(after, root)];
  const isSame = (a: Key, b: Key): boolean =>
    a.equals(b) || (layout ? a.withName(b.name).equals(b) : meaningPrint(a) === meaningPrint(b));
  const changes: KeyChange[] = [];
  for (let i = 0, j = 0; i < old.length || j < current.length;) {
    const [left, right] = [old[i], current[j]];
    const order = left && right ? left.name.compare(right.name) : left ? -1 : 1;
    const a = order <= 0 ? old[i++] : undefined;
    const b = order >= 0 ? current[j++] : undefined;
    if (!(a && b && isSame(a.own, b.own)))
      changes.push({ name: ((a ?? b) as Entry).name, before: a?.given, after: b?.given });
  }
  return changes;
}

import { Key, type KeyChange } from "@elektra/core";

// A file counts `order` anew whenever a line comes or goes, so it differs without anyone having touched the key.

export function isSameState(a: Key | undefined, b: Key | undefined): boolean {
  if (!a || !b) return a === b;
  return a.equals(b) || a.dup().setMeta("order", b.getMeta("order")).equals(b);
}

export function isMove({ before, after }: KeyChange): boolean {
  return !!before && !!after && before.getMeta("order") !== after.getMeta("order");
}

function haveSameValue(a: Key, b: Key): boolean {
  return new Key(a.name, a.value).equals(new Key(a.name, b.value));
}

/**
 * The key as it is now, with one change taken back. `isContested` if that overwrites what someone has done since.
 * What they did to other metadata of the key stays.
 */
export function revertKey(change: KeyChange, now: Key | undefined): { key: Key | undefined; isContested: boolean } {
  const { name, before, after } = change;
  if (!before || !after || !now) {
    const key = isSameState(now, before) ? now : before;
    return { key, isContested: !isSameState(now, after) && !isSameState(now, before) };
  }
  const isValueChange = !haveSameValue(before, after);
  const key = new Key(name, isValueChange ? before.value : now.value, now.metaEntries());
  let isContested = isValueChange && !haveSameValue(now, after) && !haveSameValue(now, before);
  for (const [entry] of [...before.metaEntries(), ...after.metaEntries()]) {
    const [old, recorded, current] = [before, after, now].map((each) => each.getMeta(entry));
    if (old === recorded || (entry === "order" && !isSameState(before, after))) continue;
    isContested ||= entry !== "order" && current !== recorded && current !== old;
    key.setMeta(entry, old);
  }
  return { key, isContested };
}

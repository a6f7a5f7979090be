import { arrayIndex, ConflictError, type Key, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import { diffKeys, setBasis, snapshotKeys } from "@elektra/core/internal";
import { basisOfKeys, basisOfReading } from "./basis.js";
import type { Reading } from "./read.js";
import type { Scope } from "./scope.js";

function hasNewValue({ before, after }: KeyChange): boolean {
  if (!before || !after) return true;
  const bare = before.dup();
  bare.value = after.value;
  return !bare.equals(before);
}

function changedEntries({ before, after }: KeyChange): string[] {
  const names = new Set([before, after].flatMap((key) => key?.metaEntries().map(([name]) => name) ?? []));
  return [...names].filter((name) => before?.getMeta(name) !== after?.getMeta(name));
}

/** Elements may have moved, so two changes of one array are changes of the same thing. */
function subjectOf(name: KeyName): string {
  let subject = name;
  for (let above = name; above.parts.length > 0; above = above.parent())
    if (arrayIndex(above.baseName) !== undefined) subject = above.parent();
  return subject.toString();
}

function bothChanged(key: string, at: Key | undefined): ConflictError {
  const reason = `Another writer has changed ${key} too, so the changes cannot be merged. Get the keys again`;
  return new ConflictError(reason, { module: "kdb", key, ...at?.origin });
}

/**
 * Brings into `keys` what others have stored since they were read. Even the same new value on both sides is a
 * conflict, since it may be two increments of a counter.
 */
export async function rebase(keys: KeySet, scope: Scope, read: (scope: Scope) => Promise<Reading>): Promise<void> {
  const basis = basisOfKeys(keys);
  const reading = await read({ parents: [...basis.scopes, scope].flatMap(({ parents }) => parents) });
  const ours = new Map(diffKeys(basis.visible, snapshotKeys(keys)).map((change) => [change.name.toString(), change]));
  const subjects = new Set([...ours.values()].filter(hasNewValue).map(({ name }) => subjectOf(name)));

  const outcomes = diffKeys(basis.visible, reading.visible).map((theirs): [KeyName, Key | undefined] => {
    const { name, after } = theirs;
    const own = ours.get(name.toString());
    if (hasNewValue(theirs) && subjects.has(subjectOf(name))) throw bothChanged(subjectOf(name), after);
    if (!own?.after) return [name, own ? undefined : after?.dup()];
    // A line that is added to a file changes the order and comments of its neighbours.
    const entries = changedEntries(own);
    if (!after || changedEntries(theirs).some((entry) => entries.includes(entry)))
      throw bothChanged(name.toString(), after);
    const merged = after.dup();
    if (hasNewValue(own)) merged.value = own.after.value;
    for (const entry of entries) merged.setMeta(entry, own.after.getMeta(entry));
    return [name, merged];
  });
  for (const [name, key] of outcomes) {
    if (key) keys.append(key);
    else keys.remove(name);
  }
  setBasis(keys, basisOfReading(reading));
}

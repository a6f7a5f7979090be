import type { KeyChange, KeyName, KeySet, KeyValue } from "@elektra/core";

/** What a listener asked for. */
export interface Interest {
  readonly name: KeyName;
  readonly below: boolean;
}

/** The values that differ. For a cascading name they are those that a lookup finds, whatever their namespace. */
export function differences({ name, below }: Interest, old: KeySet, current: KeySet): KeyChange[] {
  const names = new Map([[name.toString(), name]]);
  for (const key of below ? [...old.below(name), ...current.below(name)] : []) {
    const found = key.name.withNamespace(name.namespace);
    names.set(found.toString(), found);
  }
  return [...names.values()]
    .map((each) => ({ name: each, before: old.lookup(each), after: current.lookup(each) }))
    .filter(({ before, after }) => !isSame(before?.value, after?.value))
    .sort((a, b) => a.name.compare(b.name));
}

function isSame(a: KeyValue | undefined, b: KeyValue | undefined): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : a === b;
}

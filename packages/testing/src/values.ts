import { Key, KeyName, type KeySet, type KeyValue } from "@elektra/core";

/** The values at and below `parent` by relative name, which is easy to compare in a test. */
export function valuesOf(keys: KeySet, parent: string | KeyName): Record<string, KeyValue> {
  return Object.fromEntries(Array.from(keys.below(parent), (key) => [key.name.relativeTo(parent), key.value]));
}

export function keysOf(values: Readonly<Record<string, KeyValue>>, parent: string): Key[] {
  return Object.entries(values).map(([path, value]) => new Key(KeyName.parse(parent).join(path), value));
}

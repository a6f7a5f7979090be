import { Key, KeyName, KeySet, type KeyValue, type Metadata, type Namespace } from "@elektra/core";

/** A key name, or its unescaped pieces. Without a namespace it is cascading. */
export type NameInput = string | KeyName | { readonly namespace?: Namespace; readonly parts: readonly string[] };

/** Makes a key from a name or its pieces, a value and metadata. */
export function keyBuild(name: NameInput, value: KeyValue = "", meta?: Metadata): Key {
  const whole = typeof name === "string" || name instanceof KeyName;
  return new Key(whole ? name : KeyName.of(name.namespace ?? "cascading", name.parts), value, meta);
}

/** Makes a key set from keys and other collections of keys. The last key of a name counts. */
export function ksBuild(...items: readonly (Key | Iterable<Key>)[]): KeySet {
  const keys = new KeySet();
  for (const item of items) keys.append(item);
  return keys;
}

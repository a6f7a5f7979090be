import { type Key, KeyName, type KeySet } from "@elektra/core";

/** Whether the name starts at the key that has the rule (`.` or `..`), or at its mountpoint (`@`). */
export function isRelativeName(text: string): boolean {
  return /^(?:\.\.?|@)(?:\/|$)/.test(text);
}

/** The name that `text` stands for in a rule of the key `from`. Throws if it is not a name. */
export function neighbourName(from: KeyName, text: string, keys: KeySet, parent: KeyName): KeyName {
  if (!isRelativeName(text)) return KeyName.parse(text);
  return text.startsWith("@") ? mountpointOf(from, keys, parent).join(text.slice(2)) : from.join(text);
}

/** The parent of a get may be anywhere, so a specification that states its mountpoint knows better. */
function mountpointOf(from: KeyName, keys: KeySet, parent: KeyName): KeyName {
  for (let name = from.withNamespace("spec"); name.parts.length > 0; name = name.parent()) {
    if (keys.lookup(name)?.getMeta("mountpoint") !== undefined) return name.withNamespace(from.namespace);
  }
  return parent.withNamespace(from.namespace);
}

/** The key that `text` means, given its `neighbourName`. A relative name also finds one of another namespace. */
export function findNeighbour(name: KeyName, text: string, keys: KeySet): Key | undefined {
  return isRelativeName(text) ? nearest(name, keys) : keys.lookup(name);
}

/** The key in the name's own namespace, or else in any. A default is related to the values that are in force. */
function nearest(name: KeyName, keys: KeySet): Key | undefined {
  const own = name.namespace === "default" ? undefined : keys.lookup(name);
  return own ?? keys.lookup(name.withNamespace("cascading"));
}

/** Whether the key's rules apply. Those in `spec:/` are for other keys, and an overridden default concerns nobody. */
export function isInForce({ name }: Key, keys: KeySet): boolean {
  return name.namespace === "default" ? nearest(name, keys)?.name.namespace === "default" : name.namespace !== "spec";
}

import { type Key, KeyName, type KeySet } from "@elektra/core";
import type { CheckContext } from "@elektra/core/plugin";

/** What a name in a rule stands for. */
export interface Neighbour {
  /** The whole name. */
  readonly name: KeyName;
  /** It starts at the key that has the rule (`.` or `..`), or at its mountpoint (`@`). */
  readonly isRelative: boolean;
  /** Its key, or that of its child `part`. A relative name also finds one of another namespace. */
  find(part?: string): Key | undefined;
}

/** Reads a name in a rule of the key `from`. Throws if `text` is not a name. */
export function neighbourOf(
  from: KeyName,
  text: string,
  context: Pick<CheckContext<unknown>, "keys" | "parent">,
): Neighbour {
  const { keys, parent } = context;
  const isRelative = /^(?:\.\.?|@)(?:\/|$)/.test(text);
  const below = (): KeyName =>
    text.startsWith("@") ? mountpointOf(from, keys, parent).join(text.slice(2)) : from.join(text);
  const name = isRelative ? below() : KeyName.parse(text);
  return {
    name,
    isRelative,
    find(part) {
      const wanted = part === undefined ? name : name.child(part);
      return isRelative ? nearest(wanted, keys) : keys.lookup(wanted);
    },
  };
}

/** The parent of a get may be anywhere, so a specification that states its mountpoint knows better. */
function mountpointOf(from: KeyName, keys: KeySet, parent: KeyName): KeyName {
  for (let name = from.withNamespace("spec"); name.parts.length > 0; name = name.parent()) {
    if (keys.lookup(name)?.getMeta("mountpoint") !== undefined) return name.withNamespace(from.namespace);
  }
  return parent.withNamespace(from.namespace);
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

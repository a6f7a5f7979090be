import { type Key, KeyName } from "@elektra/core";
import { checkerOf, RELATIONS } from "./checkers.js";

/** What the rules near a name need to see, beyond the keys that were asked for. */
export interface Reach {
  /** A key in one namespace may meet a rule for all of them. */
  readonly namespaces: boolean;
  /** A key's validity may depend on other keys. */
  readonly neighbours: boolean;
}

export function reachOf(specs: readonly Key[], names: readonly KeyName[]): Reach {
  const isNear = (spec: KeyName): boolean => {
    const wildcard = spec.parts.findIndex((part) => /^(?:#|__?)$|[*?[]/.test(part));
    const stem = KeyName.of("cascading", wildcard === -1 ? spec.parts : spec.parts.slice(0, wildcard));
    return names.some((name) => stem.contains(name) || name.withNamespace("cascading").contains(stem));
  };
  const isRelation = ([entry]: [string, string]): boolean => RELATIONS.includes(checkerOf(entry) ?? "");
  const neighbours = specs.some((key) => key.metaEntries().some(isRelation) && isNear(key.name.parent()));
  const isDemand = (key: Key): boolean => (key.getMeta("require") ?? key.getMeta("array/min")) !== undefined;
  return { neighbours, namespaces: neighbours || specs.some((key) => isDemand(key) && isNear(key.name)) };
}

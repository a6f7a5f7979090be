import { arrayIndex, type Key, KeyName, type KeySet } from "@elektra/core";

/** A key of another profile that stands in for one that `current` lacks. */
export interface StandIn {
  /** Cascading, below `current`. */
  readonly name: KeyName;
  readonly source: Key;
}

const CURRENT = "current";
/** The name `%` is the empty part. A file that spells it out has the part "%". */
const FALLBACKS = ["", "%"];

/** The cascading names of the form /sw/ORG/APP/#N that have keys. */
export function applicationsOf(keys: KeySet): KeyName[] {
  const roots = new Map<string, KeyName>();
  for (const { name } of keys.below("/sw")) {
    if (arrayIndex(name.parts[3] ?? "") === undefined) continue;
    const root = KeyName.of("cascading", name.parts.slice(0, 4));
    roots.set(root.toString(), root);
  }
  return [...roots.values()];
}

/** What the chosen profile, and then the fallback, have for the `current` profile below the cascading `root`. */
export function standInsOf(keys: KeySet, root: KeyName): StandIn[] {
  // A default is no choice that anyone has made, so a profile goes before it.
  const find = (name: KeyName): Key | undefined => {
    const key = keys.lookup(name);
    return key?.name.namespace === "default" ? undefined : key;
  };
  const chosen = keys.lookup(root.child("profile"))?.value;
  const profiles = [...(typeof chosen === "string" && !chosen.includes("\0") ? [chosen] : []), ...FALLBACKS];
  const standIns = new Map<string, StandIn>();
  // No name has an empty part as its only one.
  for (const profile of profiles.filter((each) => each !== "" || root.parts.length > 0)) {
    const start = root.child(profile);
    for (const key of keys.below(start)) {
      const name = root.child(CURRENT).join(key.name.relativeTo(start));
      if (!key.name.isBelow(start) || standIns.has(name.toString()) || find(name)) continue;
      const source = find(key.name.withNamespace("cascading"));
      if (source) standIns.set(name.toString(), { name, source });
    }
  }
  return [...standIns.values()];
}

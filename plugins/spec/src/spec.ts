import { type Key, type KeyChange, KeySet } from "@elektra/core";
import { definePlugin, inheritMetadata, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { contradictionsOf } from "./contradictions.js";
import { type Fault, faultsOf, isCutOff, isFilled } from "./faults.js";
import { readRules, type RuleNode } from "./rules.js";
import { isDescribed, type Place, ruling, Survey } from "./survey.js";

function lend(key: Key, rules: readonly RuleNode[]): void {
  for (const { lent } of rules) if (lent) inheritMetadata(key, lent);
}

/** Lends each key the metadata of its rules. Only those keys are copied that `needs` says lack it. */
function apply(keys: KeySet, rules: RuleNode, needs: (key: Key, own: readonly RuleNode[]) => boolean): Survey {
  const survey = new Survey(rules);
  const matches: (readonly RuleNode[])[] = [];
  const described = keys.filter((key) => {
    const own = isDescribed(key) ? survey.add(key) : [];
    return needs(key, own) && matches.push(own) > 0;
  });
  for (const [index, key] of [...described].entries()) lend(key, matches[index] ?? []);
  return survey;
}

const isLentAnything = (_key: Key, rules: readonly RuleNode[]): boolean => rules.some(({ lent }) => lent);

/** True of a key that a plugin has added or renamed since the metadata was lent. */
function lacksMetadata(key: Key, rules: readonly RuleNode[]): boolean {
  const entries = rules.findLast(({ lent }) => lent)?.lent?.metaEntries() ?? [];
  return entries.some(([name, value]) => key.getMeta(name) !== value);
}

function defaultOf(place: Place): Key | undefined {
  const value = ruling(place, "default");
  const size = ruling(place, "array");
  const spec = (value ?? size)?.spec;
  if (!spec || isCutOff(place)) return undefined;
  // A copy, so that it has the origin of its specification.
  const key = spec.withName(place.name.withNamespace("default"));
  for (const [name] of key.metaEntries()) key.setMeta(name, undefined);
  key.value = value?.value ?? "";
  key.setMeta("array", size?.value);
  lend(key, place.rules);
  return key;
}

/** Adds the defaults in scope, and returns the faults there. */
function settle(keys: KeySet, survey: Survey, { inScope }: PhaseContext): Fault[] {
  const places = survey.complete().filter(({ name }) => inScope(name));
  const faults = places.flatMap((place) => [...faultsOf(place, keys)]);
  keys.append(places.flatMap((place) => defaultOf(place) ?? []));
  return faults;
}

/** Whether a fault is the doing of a set: by the same rules, the keys without its changes do not have it. */
function blame(keys: KeySet, rules: RuleNode, changes: readonly KeyChange[]): (fault: Fault) => boolean {
  const earlier = new KeySet(keys);
  for (const { name, before } of changes.filter((change) => change.name.namespace !== "spec")) {
    if (before) earlier.append(before);
    else earlier.remove(name);
  }
  earlier.cut("default:/");
  const places = apply(earlier, rules, () => false).complete();
  const idOf = ({ name, rule }: Fault): string => `${name.withNamespace("cascading").toString()}\0${rule}`;
  const known = new Set(places.flatMap((place) => Array.from(faultsOf(place, earlier), idOf)));
  const filled = new Set(places.filter((place) => isFilled(place, earlier)).map(({ name }) => name.toString()));
  // A new element or member gets its required keys one set after another, so only a removal is refused.
  return (fault) => (fault.rule === "require" ? filled.has(fault.name.toString()) : !known.has(idOf(fault)));
}

/** Applies the keys of `spec:/` to those of every other namespace. */
const spec: Plugin = definePlugin({
  name: "spec",
  description: "Applies specifications: metadata, defaults, required keys and array bounds",
  provides: ["apply"],
  placements: ["getstorage", "postgetstorage", "presetstorage"],
  metadata: ["default", "require", "array/min", "array/max"],

  get(keys, context) {
    const rules = readRules(keys);
    // First for the filters and checks of the mountpoints, and then for what has come of those.
    if (context.phase === "storage") {
      apply(keys, rules, isLentAnything);
      return;
    }
    for (const error of contradictionsOf(rules)) context.warn(error);
    for (const { error } of settle(keys, apply(keys, rules, lacksMetadata), context)) context.warn(error);
  },

  set(keys, context) {
    const { changes, warn } = context;
    const rules = readRules(keys);
    // A specification is built one entry at a time, and may contradict itself on the way.
    if (changes.some(({ name }) => name.namespace === "spec")) for (const error of contradictionsOf(rules)) warn(error);
    keys.cut("default:/");
    const faults = settle(keys, apply(keys, rules, isLentAnything), context);
    const refused = faults.length > 0 && faults.find(blame(keys, rules, changes));
    if (refused) throw refused.error;
  },
});

export default spec;

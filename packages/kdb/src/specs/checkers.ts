import type { KeyName, KeySet } from "@elektra/core";
import { specifiedMetadata } from "@elektra/core/internal";
import type { Instance } from "../plugins/host.js";

// Which plugin enforces which metadata. This must be known of plugins that are not installed, too.

const IRREGULAR = new Map([
  ["type", "type"],
  ["check/type", "type"],
  ["check/enum", "type"],
  ["check/boolean", "type"],
  ["check/port", "network"],
  ["check/math", "mathcheck"],
  ["check/condition", "conditionals"],
  ["assign/condition", "conditionals"],
  ["trigger/error", "error"],
  ["trigger/warnings", "error"],
]);

/** They judge a value as it was typed, so they come first. */
const LITERAL: readonly string[] = ["blacklist", "length", "validation"];

/** They give values the form that the other checks expect, in this order. */
export const NORMALIZERS: readonly string[] = ["unit", "rgbcolor", "macaddr", "type"];

/** They look at other keys than the one that they judge, so they come last. */
export const RELATIONS: readonly string[] = ["conditionals", "mathcheck", "reference"];

/** The plugin for a metadata entry of a specification, if it is a rule. `check/NAME` is that of the plugin NAME. */
export function checkerOf(metadata: string): string | undefined {
  const [first = "", second] = metadata.split("/");
  return IRREGULAR.get(second === undefined ? first : `${first}/${second}`) ?? (first === "check" ? second : undefined);
}

export function inCheckingOrder(names: Iterable<string>): string[] {
  const all = new Set(names);
  const others = [...all].filter((name) => ![...LITERAL, ...NORMALIZERS, ...RELATIONS].includes(name)).sort();
  return [...LITERAL, ...NORMALIZERS, ...others, ...RELATIONS].filter((name) => all.has(name));
}

/**
 * Whether a mounted check enforces a specification in its mountpoint. Usually the database does, so that a rule means
 * the same whatever is mounted. But only the mounted one has the mountpoint's options, and `network` reads
 * `check/ipaddr` more widely than `ipaddr` does.
 */
export function standsInFor(checker: string, { plugin, context }: Instance): boolean {
  if (plugin.name === "network" && checker === "ipaddr") return true;
  if (plugin.name !== checker || RELATIONS.includes(checker)) return false;
  // What the contracts of other plugins prescribe is in system:/, and in user:/ for libelektra's sake.
  return [...context.config].some(
    ({ name }) => name.namespace === "dir" || !context.config.lookup(name.withNamespace("system")),
  );
}

/** Whether a mounted plugin is to pass over a key, because the database runs the same plugin for it. */
export function isLeftToDatabase(name: KeyName, instance: Instance, keys: KeySet): boolean {
  const { name: checker } = instance.plugin;
  const key = standsInFor(checker, instance) ? undefined : keys.lookup(name);
  return key !== undefined && specifiedMetadata(key).some((entry) => checkerOf(entry) === checker);
}

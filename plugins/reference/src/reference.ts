import { ErrorCode, type Key, type KeySet } from "@elektra/core";
import { defineCheck, definePlugin, isSecret, keyError, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { isInForce } from "@elektra/core/rules";
import { Graphs } from "./graph.js";
import { EXISTENCE, type Fault, linksOf, sourcesOf } from "./links.js";

const graphs = new WeakMap<KeySet, Graphs>();

/** In the words that scripts expect of libelektra. Undefined for a value that cannot be shown as it is. */
function describeDangling(source: Key): string | undefined {
  const { name, value } = source;
  if (isSecret(source) || typeof value !== "string" || !/^\P{Cc}{1,200}$/u.test(value)) return undefined;
  return `Reference '${value}', set in key '${name.toString()}', does not reference an existing key`;
}

const check = defineCheck({
  name: "reference",
  description: "Checks that values name existing keys, and form no cycle",
  metadata: ["check/reference"],

  check(key, { keys, parent, reject, mismatch }) {
    const mode = key.getMeta("check/reference");
    if (mode === undefined || mode === "alternative" || !isInForce(key, keys)) return;
    let fault: Fault | undefined;
    if (mode === "single") fault = linksOf(key, false, { keys, parent }).find((link) => "expectation" in link);
    else if (mode === "recursive") {
      if (!graphs.has(keys)) graphs.set(keys, new Graphs({ keys, parent }));
      fault = graphs.get(keys)?.faultFrom(key);
    } else reject(`has the unknown kind of reference ${JSON.stringify(mode)}. Use single, recursive or alternative`);

    if (!fault) return;
    const dangling = fault.expectation === EXISTENCE && !isSecret(key) ? describeDangling(fault.key) : undefined;
    if (dangling !== undefined) reject(`${EXISTENCE}. ${dangling}`);
    if (fault.key.name.equals(key.name)) mismatch(fault.expectation);
    reject(`leads to ${fault.key.name.toString()}, which ${fault.expectation}`);
  },
});

/** `.` after the start, or `..` after a part that it undoes. */
function hasDetour({ value }: Key): boolean {
  const parts = typeof value === "string" ? value.split("/") : [];
  return parts.some((part, at) => at > 0 && (part === "." || (part === ".." && parts[at - 1] !== "..")));
}

function warnOfDetours(keys: KeySet, { changes, warn }: PhaseContext): void {
  const changed = new Set(changes.map(({ name }) => name.toString()));
  for (const holder of keys.filter((key) => key.getMeta("check/reference") !== undefined)) {
    for (const source of isInForce(holder, keys) ? sourcesOf(holder, keys) : []) {
      if (!changed.has(source.name.toString()) || !hasDetour(source)) continue;
      const reason = "has a needless . or .. in its reference, which may be a mistake";
      warn(keyError(ErrorCode.Semantic, source, reason, { module: "reference" }));
    }
  }
}

/** Checks the keys whose values are the names of other keys. */
const reference: Plugin = definePlugin<unknown, unknown>({
  ...check,
  set(keys, context) {
    warnOfDetours(keys, context);
    return check.set?.(keys, context);
  },
});

export default reference;

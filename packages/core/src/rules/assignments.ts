import { ElektraError, ErrorCode, type Key, type KeyChange, KeySet, type KeyValue } from "@elektra/core";
import { type PhaseContext, withOrigin } from "@elektra/core/plugin";

/** Gives a key a value. `sources` are the keys that the value follows from. */
export type Assign = (key: Key, value: string, sources: readonly Key[]) => void;

/** Applies all rules that give values, and tells whether there are any. */
export type Assigner = (keys: KeySet, assign: Assign) => boolean;

/** Returns the values that were replaced, by key name, or undefined if there are no rules. */
export function assignValues(keys: KeySet, assigner: Assigner): Map<string, KeyValue> | undefined {
  const replaced = new Map<string, KeyValue>();
  const hasRules = assigner(keys, (key, value, sources) => {
    const { name } = key;
    if (key.value === value) return;
    const fleeting = name.namespace === "proc" ? undefined : sources.find((other) => other.name.namespace === "proc");
    if (!fleeting) {
      if (!replaced.has(name.toString())) replaced.set(name.toString(), key.value);
      key.value = value;
    } else if (keys.lookup(name.withNamespace("cascading"))?.name.equals(name)) {
      // What follows from the command line or the environment must not reach a file either.
      const copy = key.withName(name.withNamespace("proc"));
      copy.value = value;
      keys.append(fleeting.origin ? withOrigin(copy, fleeting.origin) : copy);
    }
  });
  return hasRules ? replaced : undefined;
}

/**
 * Assigns the values of a set. `changes` are the caller's and those that follow from them, without which a key that an
 * assigned value makes invalid would pass as one that was invalid before.
 */
export function assignInSet(
  keys: KeySet,
  context: PhaseContext,
  assigner: Assigner,
): { changes: readonly KeyChange[]; replaced: ReadonlyMap<string, KeyValue> } {
  const replaced = assignValues(keys, assigner);
  if (!replaced) return { changes: context.changes, replaced: new Map() };

  const earlier = new KeySet(Array.from(keys, (key) => key.dup()));
  for (const [name, value] of replaced) (earlier.lookup(name) as Key).value = value;
  for (const { name, before, after } of context.changes) {
    if (before) earlier.append(before.dup());
    else earlier.remove(name);
    const key = name.toString();
    if (!replaced.has(key) || !after?.value || after.value === before?.value) continue;
    const reason = `${key} gets its value from a rule, which replaces the value that was given`;
    context.warn(new ElektraError(ErrorCode.Semantic, reason, { module: context.name, key }));
  }

  const changes = new Map(context.changes.map((change) => [change.name.toString(), change]));
  for (const name of [...replaced.keys(), ...(assignValues(earlier, assigner)?.keys() ?? [])]) {
    const before = earlier.lookup(name);
    const after = keys.lookup(name);
    if (after && before?.value !== after.value) changes.set(name, { name: after.name, before, after });
  }
  return { changes: [...changes.values()].sort((a, b) => a.name.compare(b.name)), replaced };
}

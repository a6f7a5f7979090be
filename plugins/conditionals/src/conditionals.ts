import { ElektraError, type Key, type KeySet, type KeyValue } from "@elektra/core";
import { defineCheck, definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Assigner, assignInSet, assignValues } from "./assignments.js";
import { type Assignment, Evaluation } from "./evaluation.js";
import { isInForce } from "./neighbours.js";
import { inOrder, type Step } from "./order.js";
import { RuleReader, type Rules } from "./rules.js";

/** What a set has stored in place of the value that the caller's key set still has, by key name. */
type Replaced = ReadonlyMap<string, { readonly given: KeyValue; readonly stored: KeyValue }>;
type Context = PhaseContext<RuleReader, Replaced>;

const check = defineCheck<RuleReader>({
  name: "conditionals",
  description: "Checks and assigns values by conditions on other keys",
  metadata: ["check/condition", "assign/condition", "condition/validsuffix"],
  // It compares the values that these normalize, and they judge what it assigns.
  before: ["type", "unit", "hexnumber", "range"],

  check(key, { keys, parent, state, reject }) {
    if (!isInForce(key, keys)) return;
    try {
      const rules = state.rulesOf(key);
      const evaluation = new Evaluation(key, keys, parent);
      evaluation.assigned(rules);
      evaluation.checked(rules);
    } catch (error) {
      if (!(error instanceof ElektraError)) throw error;
      reject(error.message, error.code);
    }
  },
});

/** The check meets the same fault later, and reports it. */
function unlessFaulty<T>(work: () => T[]): T[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof ElektraError) return [];
    throw error;
  }
}

function stepsOf(key: Key, keys: KeySet, { state, parent }: Context): (Step & { key: Key; rules: Rules })[] {
  const rules = state.rulesOf(key);
  const statements = Object.values(rules).flat();
  const evaluation = new Evaluation(key, keys, parent);
  const namesOf = (side: keyof Step): string[] =>
    statements.flatMap((rule) => rule[side]).flatMap((text) => evaluation.find(text)?.name.toString() ?? []);
  const writes = new Set(namesOf("writes"));
  if (writes.size === 0) return [];
  return [{ key, rules, writes: [...writes], reads: namesOf("reads").filter((name) => !writes.has(name)) }];
}

function mayAssign(key: Key): boolean {
  return key
    .metaEntries()
    .some(([name, text]) => name.startsWith("assign/") || (name.startsWith("check/condition") && text.includes(":=")));
}

function assigner(context: Context): Assigner {
  return (keys, assign) => {
    const steps = [...keys.filter(mayAssign)]
      .filter((key) => context.inScope(key.name) && isInForce(key, keys))
      .flatMap((key) => unlessFaulty(() => stepsOf(key, keys, context)));
    const { ordered, circular } = inOrder(steps);
    const carryOut = (decide: () => Assignment[]): void => {
      for (const { target, value, sources } of unlessFaulty(decide)) assign(target, value, sources);
    };
    for (const { key, rules } of [...ordered, ...circular]) {
      const evaluation = new Evaluation(key, keys, context.parent);
      carryOut(() => evaluation.assigned(rules));
      carryOut(() => evaluation.checked(rules));
    }
    return steps.length > 0;
  };
}

/** Assigns values, and then checks all keys that have conditions. */
const conditionals: Plugin = definePlugin<RuleReader, Replaced>({
  ...check,
  open: () => new RuleReader(),

  get(keys, context) {
    context.memo = undefined;
    assignValues(keys, assigner(context));
    return check.get?.(keys, { ...context, memo: undefined });
  },

  set(keys, context) {
    // A key set that is set again must not undo what was assigned the last time.
    const given = new Map<string, KeyValue>();
    for (const [name, earlier] of context.memo ?? []) {
      const key = keys.lookup(name);
      if (key?.value !== earlier.given) continue;
      given.set(name, earlier.given);
      key.value = earlier.stored;
    }
    const { changes, replaced } = assignInSet(keys, context, assigner(context));
    context.memo = new Map(
      [...replaced, ...given].map(([name, value]) => [
        name,
        { given: value, stored: (keys.lookup(name) as Key).value },
      ]),
    );
    return check.set?.(keys, { ...context, memo: undefined, changes });
  },
});

export default conditionals;

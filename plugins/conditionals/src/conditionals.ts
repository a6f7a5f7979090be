import { ElektraError, type Key, type KeySet } from "@elektra/core";
import type { PhaseContext, Plugin } from "@elektra/core/plugin";
import { type Assign, defineAssigningCheck, isInForce, orderRules, type RuleStep } from "@elektra/core/rules";
import { type Assignment, Evaluation } from "./evaluation.js";
import { RuleReader, type Rules } from "./rules.js";

type Context = PhaseContext<RuleReader>;

/** The check meets the same fault later, and reports it. */
function unlessFaulty<T>(work: () => T[]): T[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof ElektraError) return [];
    throw error;
  }
}

function stepsOf(key: Key, keys: KeySet, { state, parent }: Context): (RuleStep & { key: Key; rules: Rules })[] {
  const rules = state.rulesOf(key);
  const statements = Object.values(rules).flat();
  const evaluation = new Evaluation(key, keys, parent);
  const namesOf = (side: keyof RuleStep): string[] =>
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

function applyRules(keys: KeySet, assign: Assign, context: Context): boolean {
  const steps = [...keys.filter(mayAssign)]
    .filter((key) => context.inScope(key.name) && isInForce(key, keys))
    .flatMap((key) => unlessFaulty(() => stepsOf(key, keys, context)));
  const { ordered, circular } = orderRules(steps);
  const carryOut = (decide: () => Assignment[]): void => {
    for (const { target, value, sources } of unlessFaulty(decide)) assign(target, value, sources);
  };
  for (const { key, rules } of [...ordered, ...circular]) {
    const evaluation = new Evaluation(key, keys, context.parent);
    carryOut(() => evaluation.assigned(rules));
    carryOut(() => evaluation.checked(rules));
  }
  return steps.length > 0;
}

/** Assigns values, and then checks all keys that have conditions. */
const conditionals: Plugin = defineAssigningCheck<RuleReader>({
  name: "conditionals",
  description: "Checks and assigns values by conditions on other keys",
  metadata: ["check/condition", "assign/condition", "condition/validsuffix"],
  // It compares the values that these normalize, and they judge what it assigns.
  before: ["type", "unit", "hexnumber", "range"],
  open: () => new RuleReader(),
  assign: applyRules,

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

export default conditionals;

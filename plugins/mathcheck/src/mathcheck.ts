import { ElektraError, type Key, type KeySet } from "@elektra/core";
import { isSecret, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Assign, defineAssigningCheck, isInForce } from "@elektra/core/rules";
import { Calculation, numberOf, unlessFaulty } from "./calculation.js";
import { fault, type Relation } from "./formula.js";

const TOLERANCE = 0.00001;

const COMPARISONS: Record<Exclude<Relation, ":=">, [words: string, holds: (difference: number) => boolean]> = {
  "==": ["be", (difference) => Math.abs(difference) <= TOLERANCE],
  "!=": ["differ from", (difference) => Math.abs(difference) > TOLERANCE],
  "<": ["be less than", (difference) => difference < 0],
  "<=": ["be at most", (difference) => difference <= 0],
  ">": ["be more than", (difference) => difference > 0],
  ">=": ["be at least", (difference) => difference >= 0],
};

const known = new WeakMap<KeySet, { calculation: Calculation; circular: ReadonlySet<string> }>();

function computed(key: Key, calculation: Calculation): { result: number; sources: Key[] } {
  const outcome = calculation.resultOf(key);
  const secret = isSecret(key) ? undefined : outcome.sources.find(isSecret);
  if (secret) throw fault(`would give away the secret ${secret.name.toString()}. Mark it as secret too`);
  return outcome;
}

/** What the key's value fails to be, if anything. */
function unmet(key: Key, calculation: Calculation, circular: ReadonlySet<string>): string | undefined {
  const { relation } = calculation.formulaOf(key);
  if (relation === ":=") {
    if (circular.has(key.name.toString())) throw fault("is computed from a key that is computed from itself");
    computed(key, calculation);
    return undefined;
  }
  const { result, sources } = calculation.resultOf(key);
  const [words, holds] = COMPARISONS[relation];
  const number = numberOf(key);
  if (number === undefined) return "must be a number";
  if (holds(number - result)) return undefined;
  const shown = isSecret(key) || sources.some(isSecret) ? "" : `${result}, `;
  return `must ${words} ${shown}the result of ${JSON.stringify(key.getMeta("check/math"))}`;
}

function applyFormulas(keys: KeySet, assign: Assign, { parent, inScope }: PhaseContext): boolean {
  const calculation = new Calculation(keys, parent);
  const targets = calculation.plan().ordered.filter(({ name }) => inScope(name));
  for (const key of targets) {
    const outcome = unlessFaulty(() => computed(key, calculation));
    // A value that is right keeps its spelling.
    if (outcome && !(key.value && numberOf(key) === outcome.result))
      assign(key, String(outcome.result), outcome.sources);
  }
  return targets.length > 0;
}

/** Computes the keys that have `:=`, and then checks all keys that have a formula. */
const mathcheck: Plugin = defineAssigningCheck({
  name: "mathcheck",
  description: "Compares a value with the result of a formula, or sets it to that",
  metadata: ["check/math"],
  // It calculates with the values that these normalize, and they judge what it computes.
  before: ["type", "unit", "hexnumber", "range"],
  assign: applyFormulas,

  check(key, { keys, parent, reject, mismatch }) {
    if (!isInForce(key, keys)) return;
    let state = known.get(keys);
    if (!state) {
      const calculation = new Calculation(keys, parent);
      known.set(keys, (state = { calculation, circular: calculation.plan().circular }));
    }
    let expectation: string | undefined;
    try {
      expectation = unmet(key, state.calculation, state.circular);
    } catch (error) {
      if (!(error instanceof ElektraError)) throw error;
      reject(error.message, error.code);
    }
    if (expectation !== undefined) mismatch(expectation);
  },
});

export default mathcheck;

import type { Key, KeySet, KeyValue } from "@elektra/core";
import { type Check, defineCheck, definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Assign, assignInSet, assignValues } from "./assignments.js";

/** A check whose rules also give keys their values. */
export interface AssigningCheck<State = undefined> extends Check<State> {
  /**
   * Calls `assign` for each value that follows from the rules in scope, and tells whether there are any such rules.
   * It passes over a faulty rule, which `check` meets afterwards.
   */
  assign(keys: KeySet, assign: Assign, context: PhaseContext<State>): boolean;
}

/** What a set has stored in place of the value that the caller's key set still has, by key name. */
type Replaced = ReadonlyMap<string, { readonly given: KeyValue; readonly stored: KeyValue }>;

/**
 * Defines a check that first assigns values, in gets and in sets. A set is also refused for a key that an assigned
 * value makes invalid. What follows from a key in `proc:/` goes there too, and so reaches no file.
 */
export function defineAssigningCheck<State = undefined>(rules: AssigningCheck<State>): Plugin {
  const check = defineCheck(rules) as Plugin<State, Replaced>;
  return definePlugin<State, Replaced>({
    ...check,

    get(keys, context) {
      context.memo = undefined;
      assignValues(keys, (all, assign) => rules.assign(all, assign, context));
      return check.get?.(keys, context);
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
      const { changes, replaced } = assignInSet(keys, context, (all, assign) => rules.assign(all, assign, context));
      context.memo = new Map(
        [...replaced, ...given].map(([name, value]) => [
          name,
          { given: value, stored: (keys.lookup(name) as Key).value },
        ]),
      );
      return check.set?.(keys, { ...context, changes });
    },
  });
}

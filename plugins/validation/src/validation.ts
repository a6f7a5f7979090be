import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import type * as Re2 from "re2js";
import { compileRule, type Rule, ruleTextOf } from "./rule.js";

interface State {
  readonly library: typeof Re2;
  readonly rules: Map<string, Rule>;
}

const KEPT_RULES = 2048;

/** Checks a value against the POSIX regular expression in its `check/validation`. */
const validation: Plugin = defineCheck<State>({
  name: "validation",
  description: "Checks values against regular expressions",
  metadata: ["check/validation"],
  open: async () => ({ library: await import("re2js"), rules: new Map() }),

  check(key, { state: { library, rules }, reject, mismatch }) {
    const pattern = key.getMeta("check/validation");
    if (pattern === undefined) return;
    const text = ruleTextOf(key, pattern);
    const id = JSON.stringify(text);
    let rule = rules.get(id);
    if (!rule) {
      if (rules.size === KEPT_RULES) rules.clear();
      rules.set(id, (rule = compileRule(text, library)));
    }
    if ("fault" in rule) return reject(rule.fault, ErrorCode.Syntactic);

    const isInverted = key.getMeta("check/validation/invert") !== undefined;
    if (rule.matches(key.text) !== isInverted) return;
    const message = key.getMeta("check/validation/message");
    mismatch(`must ${isInverted ? "not " : ""}${rule.demand}${message ? `: ${message}` : ""}`, ErrorCode.Syntactic);
  },
});

export default validation;

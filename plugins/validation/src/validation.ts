import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import type * as Re2 from "re2js";
import { compileRule, ruleTextOf } from "./rule.js";

/** Checks a value against the POSIX regular expression in its `check/validation`. */
const validation: Plugin = defineCheck<typeof Re2>({
  name: "validation",
  description: "Checks values against regular expressions",
  metadata: ["check/validation"],
  open: () => import("re2js"),

  check(key, { state: library, cached, reject, mismatch }) {
    const pattern = key.getMeta("check/validation");
    if (pattern === undefined) return;
    const text = ruleTextOf(key, pattern);
    const rule = cached(JSON.stringify(text), () => compileRule(text, library));
    if ("fault" in rule) return reject(rule.fault, ErrorCode.Syntactic);

    const isInverted = key.getMeta("check/validation/invert") !== undefined;
    if (rule.matches(key.text) !== isInverted) return;
    const message = key.getMeta("check/validation/message");
    mismatch(`must ${isInverted ? "not " : ""}${rule.demand}${message ? `: ${message}` : ""}`, ErrorCode.Syntactic);
  },
});

export default validation;

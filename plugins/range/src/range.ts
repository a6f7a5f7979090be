import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import { isAtMost } from "./exact-number.js";
import { parseRule, type Rule } from "./rule.js";
import { pointOn } from "./scales.js";

const KEPT_RULES = 4096;

/** Checks that a value is within the ranges of its `check/range`. */
const range: Plugin = defineCheck<Map<string, Rule>>({
  name: "range",
  description: "Checks that values are within ranges",
  metadata: ["check/range"],
  // So that a get has turned their values into numbers by the time that it comes here.
  before: ["macaddr", "rgbcolor", "unit"],
  open: () => new Map(),

  check(key, { state: rules, reject, mismatch }) {
    const ranges = key.getMeta("check/range");
    if (ranges === undefined) return;
    const type = key.getMeta("check/type") ?? key.getMeta("type") ?? "";
    const id = `${type.length} ${type}${ranges}`;
    let rule = rules.get(id);
    if (!rule) {
      if (rules.size === KEPT_RULES) rules.clear();
      rules.set(id, (rule = parseRule(ranges, type)));
    }
    if ("fault" in rule) return reject(rule.fault, ErrorCode.Syntactic);

    const { scale, spans } = rule;
    const [, sign, unsigned] = scale.value.exec(key.text) ?? [];
    const point = pointOn(scale, sign, unsigned) ?? mismatch(`must be ${scale.noun} within ${ranges}`);
    if (!spans.some(([min, max]) => isAtMost(min, point) && isAtMost(point, max))) mismatch(`must be within ${ranges}`);
  },
});

export default range;

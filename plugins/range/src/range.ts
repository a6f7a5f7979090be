import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import { isAtMost } from "./exact-number.js";
import { parseRule } from "./rule.js";
import { pointOn } from "./scales.js";

/** Checks that a value is within the ranges of its `check/range`. */
const range: Plugin = defineCheck({
  name: "range",
  description: "Checks that values are within ranges",
  metadata: ["check/range"],
  // So that a get has turned their values into numbers by the time that it comes here.
  before: ["macaddr", "rgbcolor", "unit"],

  check(key, { cached, reject, mismatch }) {
    const ranges = key.getMeta("check/range");
    if (ranges === undefined) return;
    const type = key.getMeta("check/type") ?? key.getMeta("type") ?? "";
    const rule = cached(`${type.length} ${type}${ranges}`, () => parseRule(ranges, type));
    if ("fault" in rule) return reject(rule.fault, ErrorCode.Syntactic);

    const { scale, spans } = rule;
    const [, sign, unsigned] = scale.value.exec(key.text) ?? [];
    const point = pointOn(scale, sign, unsigned) ?? mismatch(`must be ${scale.noun} within ${ranges}`);
    if (!spans.some(([min, max]) => isAtMost(min, point) && isAtMost(point, max))) mismatch(`must be within ${ranges}`);
  },
});

export default range;

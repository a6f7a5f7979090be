import { type ExactNumber, isAtMost } from "./exact-number.js";
import { pointOn, type Scale, scaleOf } from "./scales.js";

/** A parsed `check/range`, or what is wrong with it. */
export type Rule =
  | { readonly scale: Scale; readonly spans: readonly (readonly [min: ExactNumber, max: ExactNumber])[] }
  | { readonly fault: string };

export function parseRule(ranges: string, type: string): Rule {
  const scale = scaleOf(type);
  const spans: [ExactNumber, ExactNumber][] = [];
  for (const item of ranges.split(",").map((text) => text.trim())) {
    const [, minSign, minText, maxSign, maxText] = scale.span.exec(item) ?? [];
    const min = pointOn(scale, minSign, minText);
    const max = maxText === undefined ? min : pointOn(scale, maxSign, maxText);
    if (!min || !max) {
      const typed = type === "" ? "Without a type such as double" : `With the type ${type}`;
      const advice = `${typed}, each bound must be ${scale.noun}, as in ${scale.example}`;
      return { fault: `has the malformed range ${JSON.stringify(item)}. ${advice}` };
    }
    if (!isAtMost(min, max)) {
      return { fault: `has the range ${JSON.stringify(item)}, which ends before it starts. Put the lower bound first` };
    }
    spans.push([min, max]);
  }
  return { scale, spans };
}

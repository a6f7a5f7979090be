import { defineCheck, type Plugin } from "@elektra/core/plugin";

function hasMoreCharacters(text: string, max: number): boolean {
  let at = 0;
  for (let count = 0; count < max && at < text.length; count++) at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
  return at < text.length;
}

/** Checks that a value has no more characters than its `check/length/max`. */
const length: Plugin = defineCheck({
  name: "length",
  description: "Limits the length of values",
  metadata: ["check/length/max"],

  check(key, { reject, mismatch }) {
    const max = key.getMeta("check/length/max")?.trim();
    if (max === undefined) return;
    if (!/^\d+$/.test(max)) reject(`has the malformed length limit ${JSON.stringify(max)}. Use a whole number from 0`);
    if (hasMoreCharacters(key.text, Number(max))) {
      mismatch(`must have at most ${max} ${max === "1" ? "character" : "characters"}`);
    }
  },
});

export default length;

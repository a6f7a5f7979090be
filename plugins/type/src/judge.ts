import type { Key } from "@elektra/core";
import { type Booleans, spellBoolean } from "./booleans.js";
import { spellEnum } from "./enums.js";
import { SCALARS } from "./scalars.js";
import type { Spelling, Verdicts } from "./spelling.js";

/** Rejects a key that is not of its type. Returns the spellings of a boolean or an enum. */
export function judge(key: Key, booleans: Booleans, verdicts: Verdicts): Spelling | undefined {
  const type = key.getMeta("check/type") ?? key.getMeta("type");
  if (type === undefined) return undefined;
  if (type === "boolean") return spellBoolean(key, booleans, verdicts);
  if (type === "enum") return spellEnum(key, verdicts);
  // The range plugin's types have spaces, and a specification runs both plugins.
  const scalar = SCALARS.get(type) ?? SCALARS.get(type.replaceAll(" ", "_"));
  if (!scalar) {
    const known = [...SCALARS.keys(), "boolean", "enum"].join(", ");
    return verdicts.reject(`has the unknown type ${JSON.stringify(type)}. The types are ${known}`);
  }
  if (!scalar.accepts(key)) verdicts.mismatch(`must be of type ${type}: ${scalar.expectation}`);
  return undefined;
}

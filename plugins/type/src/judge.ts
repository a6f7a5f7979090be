import type { Key } from "@elektra/core";
import { type Booleans, spellBoolean } from "./booleans.js";
import { spellEnum } from "./enums.js";
import { SCALARS } from "./scalars.js";
import type { Mismatch, Spelling } from "./spelling.js";

const LONGEST_QUOTE = 60;

function describe({ value }: Key): string {
  if (value === null) return "is null";
  if (typeof value !== "string") return "holds bytes";
  return `is ${JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value)}`;
}

/** Rejects a key that is not of its type. Returns the spellings of a boolean or an enum. */
export function judge(key: Key, booleans: Booleans, reject: (reason: string) => never): Spelling | undefined {
  const type = key.getMeta("check/type") ?? key.getMeta("type");
  // The type of a key in spec:/ is that of the keys which it describes.
  if (type === undefined || key.name.namespace === "spec") return undefined;
  const mismatch: Mismatch = (expectation) => reject(`${describe(key)}, but ${expectation}`);
  if (type === "boolean") return spellBoolean(key, booleans, mismatch);
  if (type === "enum") return spellEnum(key, mismatch);
  const scalar = SCALARS.get(type);
  if (!scalar) {
    const known = [...SCALARS.keys(), "boolean", "enum"].join(", ");
    return reject(`has the unknown type ${JSON.stringify(type)}. The types are ${known}`);
  }
  if (!scalar.accepts(key)) mismatch(`must be of type ${type}: ${scalar.expectation}`);
  return undefined;
}

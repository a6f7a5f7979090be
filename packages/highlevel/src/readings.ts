import type { Key } from "@elektra/core";
import { isNumberType, parseBoolean } from "@elektra/core/format";
import { ownKeys } from "@elektra/core/internal";
import type { Kind, Shape } from "./shape.js";

// Keys hold text. These are the values that a text may stand for.

const NUMBER = /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const WHOLE = /^(?:[+-]?\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;

/** A whole number that a double cannot hold is no number, because it would be rounded. */
function asNumber(text: string): number | undefined {
  const number = NUMBER.test(text) ? Number(text) : NaN;
  return (WHOLE.test(text) ? Number.isSafeInteger(number) : Number.isFinite(number)) ? number : undefined;
}

/** In the order in which a text without a type is tried. */
const READERS: readonly (readonly [Kind, (text: string) => unknown])[] = [
  ["number", asNumber],
  ["bigint", (text) => (WHOLE.test(text) ? BigInt(text) : undefined)],
  ["boolean", parseBoolean],
  ["string", (text) => text],
  ["null", (text) => (text === "null" || text === "" ? null : undefined)],
  ["array", (text) => (text === "" ? [] : undefined)],
  ["object", (text) => (text === "" ? {} : undefined)],
];

export function readAs(kind: Kind, text: string): unknown {
  return READERS.find(([own]) => own === kind)?.[1](text);
}

/** A list or an object in one text: JSON, or else items between commas. Undefined if it is neither. */
export function readCollection(text: string): object | undefined {
  if (!/^\s*[[{]/.test(text)) return text.trim() === "" ? [] : text.split(",").map((item) => item.trim());
  try {
    return JSON.parse(text, (_name, value: unknown) => {
      if (Number.isInteger(value) && !Number.isSafeInteger(value)) throw new RangeError("It may have been rounded");
      return value;
    }) as object;
  } catch {
    return undefined;
  }
}

/** What its file says that the value is, or else its specification. */
function kindOf(key: Key): Kind | undefined {
  const type = ownKeys([key])[0]?.getMeta("type") ?? key.getMeta("type");
  if (type === "boolean" || type === "string") return type;
  return isNumberType(type) ? "number" : undefined;
}

/** The values that a key may stand for at this place, with the most likely first. There is always one. */
export function readingsOf(key: Key, shape: Shape | undefined): unknown[] {
  const { value: text } = key;
  if (typeof text !== "string") return [text];
  const own = kindOf(key);
  const natural = own === undefined ? undefined : readAs(own, text);
  // A file's true is spelled 1 here, which must not pass for a number or a string.
  if (own === "boolean" && natural !== undefined) return [natural];
  const known = shape?.kinds.length ? shape : undefined;
  if (known?.kinds.length === 1 && !known.is("null")) return [readAs(known.kinds[0] as Kind, text) ?? natural ?? text];
  const readings = READERS.filter(([kind]) => known?.is(kind) ?? true).map(([, read]) => read(text));
  if (own !== undefined && (known?.is(own) ?? true)) readings.unshift(natural);
  else if (!known) readings.unshift(text);
  if (!known && key.name.namespace === "proc") {
    const items = readCollection(text);
    readings.push(items);
    const each = (kind: Kind): unknown[] => (items as string[]).map((item) => readAs(kind, item) ?? item);
    if (Array.isArray(items) && items.every((item) => typeof item === "string"))
      readings.push(each("number"), each("boolean"));
  }
  const possible = [...new Set(readings)].filter((reading) => reading !== undefined);
  return possible.length > 0 ? possible : [natural ?? text];
}

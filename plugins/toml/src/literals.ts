import type { ScalarKind } from "./syntax.js";

// The values that have no quotes. Numbers stay text throughout, so none is ever rounded.

const DECIMAL = /^[+-]?(?:0|[1-9](?:_?\d)*)$/;
const PREFIXED = /^0(?:x[\da-fA-F](?:_?[\da-fA-F])*|o[0-7](?:_?[0-7])*|b[01](?:_?[01])*)$/;
const FLOAT = /^[+-]?(?:inf|nan|(?:0|[1-9](?:_?\d)*)(?:\.\d(?:_?\d)*)?(?:[eE][+-]?\d(?:_?\d)*)?)$/;
const HOURS_MINUTES = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;
const TIME = String.raw`${HOURS_MINUTES}(?::(?:[0-5]\d|60)(?:\.\d+)?)?`;
const LOCAL_TIME = new RegExp(`^${TIME}$`);
const DATE = new RegExp(String.raw`^(\d{4})-(\d\d)-(\d\d)(?:[Tt ]${TIME}(?:[Zz]|[+-]${HOURS_MINUTES})?)?$`);

/** What the text is as a TOML value, if it is one without quotes. */
export function literalKind(text: string): Exclude<ScalarKind, "string"> | undefined {
  if (text === "true" || text === "false") return "boolean";
  if (DECIMAL.test(text) || PREFIXED.test(text)) return "integer";
  if (FLOAT.test(text)) return "float";
  return LOCAL_TIME.test(text) || isDate(text) ? "datetime" : undefined;
}

function isDate(text: string): boolean {
  const [year = 0, month = 0, day = 0] = DATE.exec(text)?.slice(1).map(Number) ?? [];
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, isLeapYear ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  return day >= 1 && day <= days;
}

/** Whether an integer is binary, octal or hexadecimal. */
export function hasPrefix(integer: string): boolean {
  return integer.length > 1 && integer.startsWith("0");
}

/** The value of the key that stands for a literal. */
export function literalValue(kind: ScalarKind, spelling: string): string {
  if (kind === "boolean") return spelling === "true" ? "1" : "0";
  const digits = spelling.includes("_") ? spelling.replaceAll("_", "") : spelling;
  return kind === "integer" && hasPrefix(digits) ? BigInt(digits).toString() : digits;
}

/** Whether every TOML 1.0 parser must take the literal: an integer has 64 bits, and a time has its seconds. */
export function isPortable(kind: ScalarKind, spelling: string): boolean {
  if (kind === "datetime") return !spelling.includes(":") || /^[^:]*:\d\d:/.test(spelling);
  if (kind !== "integer") return true;
  const number = BigInt(literalValue(kind, spelling));
  return BigInt.asIntN(64, number) === number;
}

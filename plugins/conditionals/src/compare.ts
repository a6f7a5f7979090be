import type { Relation } from "./statement.js";

interface Quantity {
  /** With the sign. */
  readonly whole: string;
  readonly fraction: string;
  readonly suffix: string;
}

/** Numbers are compared digit by digit, so none is rounded. All else is compared by its UTF-8 bytes. */
export function relates(left: string, relation: Relation, right: string, suffixes: readonly string[]): boolean {
  const a = quantityOf(left, suffixes);
  const b = quantityOf(right, suffixes);
  const areNumbers = a && b && (a.suffix === b.suffix || a.suffix === "" || b.suffix === "");
  const order = areNumbers ? scaled(a, b) - scaled(b, a) : Buffer.compare(Buffer.from(left), Buffer.from(right));
  if (order < 0) return relation === "!=" || relation.startsWith("<");
  if (order > 0) return relation === "!=" || relation.startsWith(">");
  return relation !== "!=" && relation.endsWith("=");
}

/** The entries of a list such as `'m', 'cm'`. */
export function parseSuffixes(list: string): string[] {
  return list.split(",").map((entry) => entry.trim().replace(/^'(.*)'$/, "$1"));
}

function quantityOf(text: string, suffixes: readonly string[]): Quantity | undefined {
  const [number, whole = "", fraction = ""] = /^([+-]?\d+)(?:\.(\d+))?/.exec(text) ?? [];
  if (number === undefined) return undefined;
  const suffix = text.slice(number.length);
  return suffix === "" || suffixes.includes(suffix) ? { whole, fraction, suffix } : undefined;
}

function scaled({ whole, fraction }: Quantity, other: Quantity): bigint {
  return BigInt(whole + fraction.padEnd(other.fraction.length, "0"));
}

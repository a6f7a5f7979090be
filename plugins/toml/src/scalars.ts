import { hasPrefix, literalValue } from "./literals.js";
import { QUOTES, type StringStyle, styleAt } from "./strings.js";
import type { Node, ScalarKind } from "./syntax.js";

/** A value as it is written. */
export interface Scalar {
  readonly kind: ScalarKind;
  /** Set for a string. */
  readonly style: StringStyle | undefined;
  /** Its spelling, without quotes. */
  readonly raw: string;
  /** Its key's value. */
  readonly value: string | null;
}

/** The string that stands for no value. */
export const NULL = "@NULL";

export function literal(kind: ScalarKind, raw: string): Scalar {
  return { kind, style: undefined, raw, value: literalValue(kind, raw) };
}

export function string(style: StringStyle, raw: string, text: string): Scalar {
  return { kind: "string", style, raw, value: raw === NULL ? null : text };
}

export function scalarAt(text: string, node: Node): Scalar {
  if (node.kind !== "string") return literal(node.kind as ScalarKind, node.text);
  const style = styleAt(text, node.start);
  const { length } = QUOTES[style];
  return string(style, text.slice(node.start + length, node.end - length), node.text);
}

export function spell({ style, raw }: Scalar): string {
  return style ? QUOTES[style] + raw + QUOTES[style] : raw;
}

/** The metadata `type`. */
export function typeOf({ kind, raw, value }: Scalar): string | undefined {
  if (kind === "integer") return hasPrefix(raw) ? "unsigned_long_long" : "long_long";
  if (kind === "float") return "double";
  return kind === "datetime" || value === null ? undefined : kind;
}

/** The metadata `origvalue`: the spelling, where the value does not show it. */
export function origvalueOf({ kind, raw, value }: Scalar): string | undefined {
  return kind === "boolean" || value === null || raw === value ? undefined : raw;
}

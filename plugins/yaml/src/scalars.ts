import { Key, type KeyName } from "@elektra/core";
import { isNumberType, parseBoolean } from "@elektra/core/format";
import { CORE_TAG, type Node } from "./syntax.js";

export type ScalarKind = "string" | "number" | "boolean" | "null" | "binary";

export interface Scalar {
  readonly kind: ScalarKind;
  /** A string's content, or another scalar's spelling. */
  readonly text: string;
}

export type Refuse = (key: Key | KeyName, reason: string) => never;

const NUMBER =
  /^(?:[-+]?(?:(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|\.(?:inf|Inf|INF))|0o[0-7]+|0x[\da-fA-F]+|\.(?:nan|NaN|NAN))$/;
/** The numbers that hardly anyone would mean as text, unlike 007 or +49. */
const EVIDENT_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const WORDS = new Map<string, ScalarKind>([
  ...["", "~", "null", "Null", "NULL"].map((word) => [word, "null"] as const),
  ...["true", "True", "TRUE", "false", "False", "FALSE"].map((word) => [word, "boolean"] as const),
]);
const TAGGED_KINDS = new Map<string, ScalarKind>([
  [`${CORE_TAG}null`, "null"],
  [`${CORE_TAG}bool`, "boolean"],
  [`${CORE_TAG}int`, "number"],
  [`${CORE_TAG}float`, "number"],
  [`${CORE_TAG}binary`, "binary"],
]);

const AS_NUMBER = Object.freeze({ type: "double" });
const AS_BOOLEAN = Object.freeze({ type: "boolean" });
const AS_STRING = Object.freeze({ type: "string" });

/** What the core schema makes of text without quotes. */
export function plainKind(text: string): ScalarKind {
  // Every number starts with a sign, a dot or a digit, which all come before the letters.
  if (text.charCodeAt(0) <= 0x39) return NUMBER.test(text) ? "number" : "string";
  return (text.length <= 5 ? WORDS.get(text) : undefined) ?? "string";
}

export function kindOf({ properties, style, text }: Node): ScalarKind {
  if (properties?.tag === undefined) return style === "plain" ? plainKind(text) : "string";
  const kind = TAGGED_KINDS.get(properties.tag);
  return kind === "binary" || kind === plainKind(text) ? kind : "string";
}

export function isBase64(text: string): boolean {
  return /^[A-Za-z\d+/]*={0,2}$/.test(text.replace(/\s/g, ""));
}

export function scalarKey(name: KeyName, kind: ScalarKind, text: string): Key {
  if (kind === "number") return new Key(name, text, AS_NUMBER);
  if (kind === "boolean") return new Key(name, text.length === 4 ? "1" : "0", AS_BOOLEAN);
  if (kind === "null") return new Key(name, null);
  if (kind === "binary") return new Key(name, new Uint8Array(Buffer.from(text, "base64")));
  // The type keeps a string that looks like something else a string, wherever it is copied to.
  const looks = plainKind(text);
  return new Key(name, text, looks === "number" || looks === "boolean" ? AS_STRING : undefined);
}

/** How a key is written. Without a `type` it takes the kind of `model`, and without that the kind it looks like. */
export function scalarOf(key: Key, model: ScalarKind | undefined, refuse: Refuse): Scalar {
  const { value } = key;
  if (value === null) return { kind: "null", text: "~" };
  if (typeof value !== "string") return { kind: "binary", text: Buffer.from(value).toString("base64") };
  const type = key.getMeta("type");
  const kind = type === undefined ? likelyKind(value, model) : isNumberType(type) ? "number" : type;
  const remedy = "To store other text, first set its metadata type to string";
  if (kind === "number") {
    if (!NUMBER.test(value)) refuse(key, `is a number, so its value must be like 80, -1.5 or 0x1f. ${remedy}`);
    return { kind, text: value };
  }
  if (kind !== "boolean") return { kind: "string", text: value };
  const truth = parseBoolean(value) ?? refuse(key, `is a boolean, so its value must be true or false. ${remedy}`);
  return { kind, text: String(truth) };
}

function likelyKind(value: string, model: ScalarKind | undefined): ScalarKind {
  if (model === "string") return model;
  if (value === "true" || value === "false" || (model === "boolean" && /^[01]$/.test(value))) return "boolean";
  return (model === "number" ? NUMBER : EVIDENT_NUMBER).test(value) ? "number" : "string";
}

/** The tag that a scalar has when it takes the place of `old`. */
export function tagFor({ kind, text }: Scalar, old: Node | undefined): string | undefined {
  const { tag = "", tagText } = old?.properties ?? {};
  const fits =
    (TAGGED_KINDS.get(tag) ?? "string") === kind && (tag !== `${CORE_TAG}int` || /^[-+]?\d+$|^0[xo]/.test(text));
  return fits ? tagText : kind === "binary" ? "!!binary" : undefined;
}

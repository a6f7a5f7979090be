import { Key, type KeyName } from "@elektra/core";
import { isNumberType, parseBoolean } from "@elektra/core/format";
import { type Node, NUMBER, type ScalarKind } from "./parse.js";

export interface Scalar {
  readonly kind: ScalarKind;
  /** A string's content, or another scalar's spelling. */
  readonly text: string;
}

export type Refuse = (key: Key | KeyName, reason: string) => never;

const AS_NUMBER = Object.freeze({ type: "double" });
const AS_BOOLEAN = Object.freeze({ type: "boolean" });
const AS_STRING = Object.freeze({ type: "string" });

export function isScalar(node: Node): node is Node & Scalar {
  return node.kind !== "object" && node.kind !== "array";
}

export function scalarKey(name: KeyName, { kind, text }: Scalar): Key {
  if (kind === "null") return new Key(name, null);
  if (kind === "number") return new Key(name, text, AS_NUMBER);
  if (kind === "boolean") return new Key(name, text === "true" ? "1" : "0", AS_BOOLEAN);
  // The type keeps a string that looks like something else a string, wherever it is copied to.
  return new Key(name, text, text === "true" || text === "false" || NUMBER.test(text) ? AS_STRING : undefined);
}

/** The same number, exactly, for the spellings of other formats: `0x1f`, `+1`, `007`, `.5`, `1.`. */
function inJsonNotation(text: string): string {
  if (/^0(?:x[\da-f]+|o[0-7]+|b[01]+)$/i.test(text)) return BigInt(text).toString();
  const [, sign, whole, fraction = "", exponent = ""] =
    /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/.exec(text) ?? [];
  if (whole === undefined) return text;
  return `${sign ?? ""}${whole.replace(/^0+/, "") || "0"}${fraction === "" ? "" : `.${fraction}`}${exponent}`;
}

/** How a key is written. Without a `type` it takes the kind of `model`, if its value fits that. */
export function scalarOf(key: Key, model: Node["kind"] | undefined, refuse: Refuse): Scalar {
  const { value } = key;
  if (value === null) return { kind: "null", text: "null" };
  if (typeof value !== "string")
    return refuse(key, "holds bytes, which JSON cannot. Mount the file with base64 as well");
  const type = key.getMeta("type");
  const remedy = "To store other text, first set its metadata type to string";
  if (isNumberType(type) || (type === undefined && model === "number")) {
    const text = type === undefined ? value : inJsonNotation(value);
    if (NUMBER.test(text)) return { kind: "number", text };
    if (type !== undefined) refuse(key, `is a number, so its value must be like 80, -1.5 or 2e3. ${remedy}`);
  } else if (type === "boolean" || (type === undefined && model === "boolean" && /^(?:[01]|true|false)$/.test(value))) {
    const truth = parseBoolean(value) ?? refuse(key, `is a boolean, so its value must be true or false. ${remedy}`);
    return { kind: "boolean", text: String(truth) };
  } else if (type !== undefined && type !== "string") {
    refuse(key, `has the type ${type}, which JSON cannot hold. Put it on the key in spec:/ instead`);
  }
  return { kind: "string", text: value };
}

export function spell({ kind, text }: Scalar): string {
  return kind === "string" ? JSON.stringify(text) : text;
}

import type { Key } from "@elektra/core";
import { isNumberType, parseBoolean } from "@elektra/core/format";
import { isPortable, literalKind } from "./literals.js";
import { literal, NULL, type Scalar, string } from "./scalars.js";
import { escapeBasic, escapeString, isStringStyle, type StringStyle, unquote } from "./strings.js";
import type { ScalarKind } from "./syntax.js";
import type { Target } from "./target.js";

/** What a value is modelled on, where its key leaves a choice. */
export interface Model {
  /** The value that it replaces. */
  readonly old?: Scalar;
  /** The kind of the other elements of its array. */
  readonly kind?: ScalarKind;
  /** The quotes of its neighbour. */
  readonly style?: StringStyle;
}

const REMEDY = "To store other text, first set its metadata type to string";

/** Decides how a key's value is written. */
export function scalarOf(key: Key, model: Model, target: Target): Scalar {
  const { intent, refuse } = target;
  const { old } = model;
  const origvalue = key.getMeta("origvalue");
  // After a set that changed the origvalue, the caller's key still has the value from before.
  const value = old && old.raw === origvalue && intent.keepsValue(key) ? old.value : key.value;
  if (value === null) return old?.value === null ? old : string("string_basic", NULL, NULL);
  if (typeof value !== "string")
    return refuse(key, "holds bytes, which TOML cannot. Mount the file with base64 as well");
  // The base64 plugin spells null in its own way, although nobody touched the key.
  if (old?.value === null && value === "@BASE64" && intent.keepsValue(key)) return old;

  const type = key.getMeta("type");
  const isKnown = type === undefined || type === "string" || type === "boolean" || isNumberType(type);
  if (!isKnown) refuse(key, `has the type ${type}, which TOML cannot hold. Put it on the key in spec:/ instead`);

  const isRespelled = origvalue !== undefined && intent.demands(key, "origvalue") && intent.keepsValue(key);
  const wantsQuotes = isStringStyle(key.getMeta("tomltype")) && intent.demands(key, "tomltype");
  const isString = type === undefined ? (old?.kind ?? model.kind) === "string" : type === "string";
  if (isString || wantsQuotes) return stringOf(key, value, isRespelled, model, target);
  if (isRespelled) return bare(origvalue) ?? stringOf(key, origvalue, false, model, target);
  if (type === "boolean") {
    const truth = parseBoolean(value) ?? refuse(key, `is a boolean, so its value must be true or false. ${REMEDY}`);
    return literal("boolean", String(truth));
  }
  const spelled = [origvalue, old?.raw].map((raw) => bare(raw ?? "")).find((scalar) => scalar?.value === value);
  const scalar = (spelled?.kind === "boolean" ? undefined : spelled) ?? bare(value);
  if (type !== undefined) return numberOf(key, scalar, old, target);
  return inferred(key, value, scalar, model, target) ?? stringOf(key, value, false, model, target);
}

function bare(text: string): Scalar | undefined {
  const kind = literalKind(text);
  return kind && literal(kind, text);
}

function numberOf(key: Key, scalar: Scalar | undefined, old: Scalar | undefined, { intent, refuse }: Target): Scalar {
  if (scalar?.kind !== "integer" && scalar?.kind !== "float") {
    return refuse(key, `is a number, so its value must be like 80, 0xff, -1.5 or 2e3. ${REMEDY}`);
  }
  // Other formats call every number a double, so the type alone does not make a float.
  const isFloatType = /double|float/.test(key.getMeta("type") ?? "");
  return isFloatType && (old?.kind === "float" || intent.demands(key, "type")) ? asFloat(scalar) : scalar;
}

function asFloat(scalar: Scalar): Scalar {
  return scalar.kind === "integer" ? literal("float", `${scalar.value ?? ""}.0`) : scalar;
}

/** What a key without a type is, unless it is a string. */
function inferred(
  key: Key,
  value: string,
  scalar: Scalar | undefined,
  model: Model,
  target: Target,
): Scalar | undefined {
  const kind = model.old?.kind ?? model.kind;
  if (kind === "boolean" && /^(?:[01]|true|false)$/.test(value)) return literal(kind, String(parseBoolean(value)));
  if (kind === "datetime" && scalar?.kind !== kind && target.intent.isEdited(key)) {
    target.refuse(key, `is a date or a time, so its value must be like 1979-05-27T07:32:00Z or 07:32:00. ${REMEDY}`);
  }
  if (!scalar || scalar.kind === "boolean") return undefined;
  // Another format's text 0x10 must not turn into 16.
  if (scalar.value !== value && target.intent.isCopied(key)) return undefined;
  if (kind === "float") return asFloat(scalar);
  return scalar.kind === kind || isPortable(scalar.kind, scalar.raw) ? scalar : undefined;
}

function stringOf(key: Key, value: string, isRespelled: boolean, model: Model, { intent, refuse }: Target): Scalar {
  const { old } = model;
  const tomltype = key.getMeta("tomltype");
  const given = isStringStyle(tomltype) && (!old || intent.changes(key, "tomltype")) ? tomltype : old?.style;
  const isLong = value.indexOf("\n") !== value.lastIndexOf("\n");
  const style = given ?? (isLong ? "string_ml_basic" : (model.style ?? "string_basic"));

  const origvalue = key.getMeta("origvalue");
  if (isRespelled && origvalue !== undefined) {
    const text = unquote(origvalue, style) ?? refuse(key, `has an origvalue that is not valid in a ${style}`);
    return string(style, origvalue, text);
  }
  // An escape sequence tells this text from null.
  if (value === NULL) return string("string_basic", `\\u0040${NULL.slice(1)}`, value);
  const kept = [origvalue, old?.raw].find((raw) => raw !== undefined && unquote(raw, style) === value);
  const startsOnNextLine = old?.raw.startsWith("\n");
  const raw = kept ?? escapeString(value, style, startsOnNextLine);
  if (raw !== undefined) return string(style, raw, value);

  if (intent.demands(key, "tomltype") && given)
    refuse(key, `has a value that a ${style} cannot hold. Use string_basic`);
  const long = style === "string_ml_literal" ? escapeString(value, "string_ml_basic", startsOnNextLine) : undefined;
  return long === undefined
    ? string("string_basic", escapeBasic(value), value)
    : string("string_ml_basic", long, value);
}

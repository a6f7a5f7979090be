import { arrayPart } from "@elektra/core";
import { type Path, pathText, ROOT_PATH } from "./paths.js";
import { posixPattern } from "./posix-pattern.js";
import type { Secrecy } from "./secrecy.js";
import type { Shape } from "./shape.js";
import type { Specification } from "./spec-to-json-schema.js";

type Rules = Record<string, string | undefined>;
/** Hears of a rule that a specification has no word for. */
type Skip = (rule: string) => void;

/** The nearest number beyond a bound. */
function beyond(bound: number, direction: 1 | -1, isWhole: boolean): number {
  if (isWhole) return direction === 1 ? Math.floor(bound) + 1 : Math.ceil(bound) - 1;
  return bound + direction * (Math.abs(bound) * Number.EPSILON || Number.MIN_VALUE);
}

function numberRules(shape: Shape): Rules {
  const isWhole = shape.get("type") === "integer";
  const limit = isWhole ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  const [above, below] = [shape.get("exclusiveMinimum"), shape.get("exclusiveMaximum")];
  const min = Math.max(
    -limit,
    shape.get("minimum") ?? -limit,
    above === undefined ? -limit : beyond(above, 1, isWhole),
  );
  const max = Math.min(limit, shape.get("maximum") ?? limit, below === undefined ? limit : beyond(below, -1, isWhole));
  const range = isWhole ? `${Math.ceil(min)}-${Math.floor(max)}` : `${min}-${max}`;
  return { type: isWhole ? "long_long" : "double", "check/range": choicesOf(shape)?.join(",") ?? range };
}

function choicesOf({ schemas }: Shape): unknown[] | undefined {
  const typed = schemas.filter((schema) => !(schema.anyOf ?? schema.oneOf ?? schema.allOf ?? schema.$ref));
  const choices = typed.map((schema) => schema.enum ?? (schema.const === undefined ? undefined : [schema.const]));
  return choices.every((list) => list !== undefined) ? choices.flat() : undefined;
}

function stringRules(shape: Shape, skip: Skip): Rules {
  const choices = choicesOf(shape);
  if (choices) {
    const listed = choices.map((choice, index) => [`check/enum/${arrayPart(index)}`, String(choice)] as const);
    return { type: "enum", "check/enum": arrayPart(choices.length - 1), ...Object.fromEntries(listed) };
  }
  const patterns = shape.schemas.flatMap(({ pattern }) => pattern ?? []);
  const min = shape.get("minLength");
  const candidates = [...patterns.map(posixPattern), ...(min ? [posixPattern(`(?:.|\\n){${min}}`)] : [])];
  const chosen = candidates.findIndex((pattern) => pattern !== undefined);
  for (const at of candidates.keys()) if (at !== chosen) skip(at < patterns.length ? "pattern" : "least length");
  return {
    type: "string",
    "check/length/max": shape.get("maxLength")?.toString(),
    "check/validation": candidates[chosen],
  };
}

function valueRules(shape: Shape, skip: Skip): Rules {
  const [kind, other] = shape.kinds;
  if (other !== undefined || (shape.isUnion && kind !== "object" && !choicesOf(shape))) {
    skip("choice of types");
    return {};
  }
  if (shape.get("multipleOf") !== undefined) skip("step");
  if (shape.get("uniqueItems")) skip("uniqueness");
  if (kind === "number") return numberRules(shape);
  if (kind === "string") return stringRules(shape, skip);
  if (kind === "boolean") return { type: kind };
  if (kind === "bigint") return { type: "long_long" };
  const last = (size: number | undefined): string | undefined => (size ? arrayPart(size - 1) : undefined);
  return { "array/min": last(shape.get("minItems")), "array/max": last(shape.get("maxItems")) };
}

function textOf(value: unknown): string | undefined {
  if (typeof value === "boolean") return value ? "1" : "0";
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}

/** The rules of a schema that a specification can state. */
export function specOfShape(root: Shape, secrecy: Secrecy, skip: (path: string, rule: string) => void): Specification {
  const entries: [string, Record<string, string>][] = [];
  /** A default or a demand below an optional object would make that object exist, so `isSure` says that all above do. */
  const visit = (shape: Shape, path: Path, above: readonly Shape[], isSure: boolean, isRequired: boolean): void => {
    if (above.some((other) => other.repeats(shape))) return;
    const isSecret = shape.isSecret || secrecy.covers(path);
    const fallback = shape.get("default");
    const isPlain = !shape.is("object") && fallback === undefined;
    const rules: Rules = {
      ...valueRules(shape, (rule) => {
        skip(pathText(path), rule);
      }),
      description: shape.get("description"),
      secret: isSecret ? "1" : undefined,
      default: isSure && !isSecret ? textOf(fallback) : undefined,
      require: isSure && isRequired && isPlain ? "" : undefined,
      ...(!(isSure && isRequired && isPlain) && { "array/min": undefined }),
    };
    const stated = Object.entries(rules).filter((entry): entry is [string, string] => entry[1] !== undefined);
    if (stated.length > 0) entries.push([pathText(path), Object.fromEntries(stated)]);

    const below = [...above, shape];
    const isThere = isSure && (isRequired || path === ROOT_PATH || /^[#_]$/.test(path.baseName)) && !shape.isUnion;
    for (const member of shape.members)
      visit(shape.child(member) as Shape, path.child(member), below, isThere, shape.requires(member));
    const item = shape.get("prefixItems") ? undefined : shape.is("array") ? shape.child("#0") : undefined;
    if (item) visit(item, path.child("#"), below, true, false);
    else if (shape.rest && shape.members.length === 0) visit(shape.rest, path.child("_"), below, true, false);
  };
  visit(root, ROOT_PATH, [], true, false);
  return Object.fromEntries(entries);
}

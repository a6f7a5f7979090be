import { arrayIndex } from "@elektra/core";
import type { JsonSchema } from "./json-schema.js";
import { parsePath } from "./paths.js";
import { readAs } from "./readings.js";

/** The metadata of a specification's keys, by their paths from its root. */
export type Specification = Readonly<Record<string, Readonly<Record<string, string>>>>;

type Rules = Specification[string];

const BITS: Readonly<Record<string, number>> = { short: 16, long: 32, long_long: 64 };
const NUMBER = String.raw`-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const RANGE = new RegExp(`^(${NUMBER})(?:-(${NUMBER}))?$`, "i");

/** Undefined for a range that is not one of decimal numbers. */
function rangesOf(text: string | undefined): JsonSchema[] | undefined {
  const matches = text
    ?.replace(/\s/g, "")
    .split(",")
    .map((range) => RANGE.exec(range));
  if (!matches?.every((match) => match !== null)) return undefined;
  return matches.map(([, min, max = min]) => ({ minimum: Number(min), maximum: Number(max) }));
}

function numberSchema(type: string, rules: Rules): JsonSchema {
  const bits = BITS[type.replace("unsigned_", "")];
  const ranges = rangesOf(rules["check/range"]);
  const bounds = ranges?.length === 1 ? ranges[0] : ranges && { anyOf: ranges };
  if (bits === undefined) return { type: "number", ...bounds };
  const isUnsigned = type.startsWith("unsigned_");
  if (bits < 64) {
    const size = 2 ** (isUnsigned ? bits : bits - 1);
    return { type: "integer", minimum: isUnsigned ? 0 : -size, maximum: size - 1, ...bounds };
  }
  const isSafe = ranges?.every(
    ({ minimum, maximum }) => Number.isSafeInteger(minimum) && Number.isSafeInteger(maximum),
  );
  return isSafe
    ? { type: "integer", ...bounds }
    : { type: "integer", format: "bigint", ...(isUnsigned && { minimum: 0 }) };
}

function stringSchema(rules: Rules): JsonSchema {
  const { "check/validation": pattern, "check/length/max": max } = rules;
  const isPlain = !["ignorecase", "invert", "type"].some((word) => `check/validation/${word}` in rules);
  const match = rules["check/validation/match"]?.toUpperCase() ?? "ANY";
  // POSIX and JavaScript differ within brackets, and in some escapes.
  const isPortable =
    pattern !== undefined && isPlain && match !== "WORD" && !/\[[:.=]|\[\^?]|\[[^\]]*\\|\\[<>`']/.test(pattern);
  const { "check/ipaddr": address } = rules;
  return {
    type: "string",
    ...(isPortable && { pattern: match === "LINE" ? `(?:^|\\n)(?:${pattern})(?:\\n|$)` : pattern }),
    ...(/^\d+$/.test(max ?? "") && { maxLength: Number(max) }),
    ...("check/email" in rules && { format: "email" }),
    ...((address === "ipv4" || address === "ipv6") && { format: address }),
  };
}

function valueSchema(rules: Rules): JsonSchema {
  const isNormalized = "check/unit" in rules || "check/rgbcolor" in rules;
  const type =
    rules["check/type"] ?? rules["type"] ?? (rangesOf(rules["check/range"]) || isNormalized ? "long_long" : "string");
  if (type === "boolean") return { type };
  if (type === "enum" && rules["check/enum/normalize"] === "1") return { type: "integer" };
  if (type === "enum" && !("check/enum/delimiter" in rules)) {
    const isChoice = ([entry]: [string, string]): boolean => /^check\/enum\/#[_\d]+$/.test(entry);
    return {
      type: "string",
      enum: Object.entries(rules)
        .filter(isChoice)
        .map(([, choice]) => choice),
    };
  }
  return /short|long|float|double/.test(type) ? numberSchema(type, rules) : stringSchema(rules);
}

interface Node {
  rules: Rules;
  readonly children: Map<string, Node>;
}

/** Whether there always is a value. */
function isCertain({ rules, children }: Node): boolean {
  const members = [...children].filter(([part]) => !/^[#_*]$/.test(part));
  return "default" in rules || "require" in rules || members.some(([, member]) => isCertain(member));
}

function sizeOf(lastIndex: string | undefined): number | undefined {
  return lastIndex === undefined ? undefined : (arrayIndex(lastIndex) ?? -1) + 1;
}

function structureOf({ rules, children }: Node, isCertainly: (node: Node) => boolean): JsonSchema {
  const describe = (node: Node): JsonSchema => schemaOf(node, isCertainly);
  const item = children.get("#");
  if (item)
    return {
      type: "array",
      items: describe(item),
      minItems: sizeOf(rules["array/min"]),
      maxItems: sizeOf(rules["array/max"]),
    };
  const rest = children.get("_") ?? children.get("*");
  const members = [...children].filter(([part]) => !/^__?$|[*?[]/.test(part));
  const required = members.filter(([, member]) => isCertainly(member)).map(([part]) => part);
  return {
    type: "object",
    properties: Object.fromEntries(members.map(([part, member]) => [part, describe(member)])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: rest && describe(rest),
  };
}

function schemaOf(node: Node, isCertainly: (node: Node) => boolean): JsonSchema {
  const { description, default: text, secret = "0" } = node.rules;
  const schema = node.children.size > 0 ? structureOf(node, isCertainly) : valueSchema(node.rules);
  const kind = schema.type === "integer" ? "number" : (schema.type as "string");
  const isSecret = secret !== "0";
  return {
    description,
    ...schema,
    default: text === undefined || isSecret ? undefined : readAs(kind, text),
    writeOnly: isSecret || undefined,
  };
}

/** A member with a default is required of what an application reads, but not of what someone writes. */
export function jsonSchemaOfSpec(specification: Specification, side: "read" | "written"): JsonSchema {
  const root: Node = { rules: {}, children: new Map() };
  for (const [path, rules] of Object.entries(specification)) {
    let node = root;
    for (const part of parsePath(path).parts) {
      let child = node.children.get(part);
      if (!child) node.children.set(part, (child = { rules: {}, children: new Map() }));
      node = child;
    }
    node.rules = rules;
  }
  const isDemanded = ({ rules, children }: Node): boolean =>
    ("require" in rules && !("default" in rules)) ||
    [...children].some(([part, child]) => !/^[#_*]$/.test(part) && isDemanded(child));
  const schema = {
    description: root.rules["description"],
    ...structureOf(root, side === "read" ? isCertain : isDemanded),
  };
  // Leaves out what is undefined.
  return JSON.parse(JSON.stringify(schema)) as JsonSchema;
}

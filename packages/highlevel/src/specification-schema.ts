import { Key, type KeyName } from "@elektra/core";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { JsonSchema } from "./json-schema.js";
import { Shape } from "./shape.js";
import { jsonSchemaOfSpec, type Specification } from "./spec-to-json-schema.js";

const specifications = new WeakMap<StandardSchemaV1, Specification>();

/** The value with only the members that the shape knows. Rules beyond the kind are left to the database's checks. */
function conform(value: unknown, shape: Shape, path: (string | number)[], issues: StandardSchemaV1.Issue[]): unknown {
  const kind = Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
  if (!shape.kinds.some((own) => own === kind)) {
    issues.push({ path, message: value === undefined ? "Is missing" : `Must be of the type ${shape.kinds.join()}` });
    return value;
  }
  if (Array.isArray(value))
    return value.map((item, index) => conform(item, shape.child("#0") as Shape, [...path, index], issues));
  if (kind !== "object") return value;
  const members = new Map<string, unknown>([
    ...(shape.get("required") ?? []).map((name) => [name, undefined] as const),
    ...Object.entries(value as object),
  ]);
  return Object.fromEntries(
    [...members].flatMap(([name, member]) => {
      const own = shape.child(name);
      return own ? [[name, conform(member, own, [...path, name], issues)]] : [];
    }),
  );
}

/**
 * A schema for `openConfig` that is a specification: the metadata of its keys, by their paths. It applies as if it were
 * stored in `spec:/`, where it is not. `kdb gen typescript` writes this call together with the type.
 */
export function specificationSchema<Value>(
  specification: Readonly<Record<string, Readonly<Record<string, string>>>>,
): StandardSchemaV1<Value> {
  const json = jsonSchemaOfSpec(specification, "read");
  const shape = Shape.of(json);
  const standard = {
    version: 1 as const,
    vendor: "elektra",
    jsonSchema: { input: (): JsonSchema => json },
    validate(input: unknown): StandardSchemaV1.Result<Value> {
      const issues: StandardSchemaV1.Issue[] = [];
      const value = conform(input, shape, [], issues) as Value;
      return issues.length > 0 ? { issues } : { value };
    },
  };
  const schema = { "~standard": standard };
  specifications.set(schema, specification);
  return schema;
}

export function specKeysOf(schema: StandardSchemaV1, parent: KeyName): Key[] {
  const root = parent.withNamespace("spec");
  return Object.entries(specifications.get(schema) ?? {}).map(([path, rules]) => new Key(root.join(path), "", rules));
}

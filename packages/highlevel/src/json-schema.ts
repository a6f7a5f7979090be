import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";

/** The words of JSON Schema that are read or written here. */
export interface JsonSchema {
  $schema?: string;
  $ref?: string;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  type?: string | string[];
  format?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  writeOnly?: boolean;
  secret?: boolean;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  required?: string[];
  items?: JsonSchema | boolean;
  prefixItems?: JsonSchema[];
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
}

/** What zod and ArkType need in order to pass over what JSON Schema has no word for, instead of throwing. */
const LENIENT = {
  unrepresentable: "any",
  fallback: ({ base }: { base: unknown }): unknown => base,
  errorMode: "ignore",
};

/** What the schema accepts, if its library can tell. */
export function jsonSchemaOf(schema: StandardSchemaV1): JsonSchema | undefined {
  const { jsonSchema } = schema["~standard"] as Partial<StandardJSONSchemaV1.Props>;
  try {
    return jsonSchema?.input({ target: "draft-2020-12", libraryOptions: LENIENT });
  } catch {
    return undefined;
  }
}

/** A reference within the document, such as `#/$defs/node`. */
export function resolveReference(reference: string, root: JsonSchema): JsonSchema | undefined {
  const [anchor, ...steps] = reference.split("/");
  if (anchor !== "#") return undefined;
  const unescape = (step: string): string => decodeURIComponent(step).replaceAll("~1", "/").replaceAll("~0", "~");
  return steps.reduce<JsonSchema | undefined>(
    (node, step) => (node as Record<string, JsonSchema> | undefined)?.[unescape(step)],
    root,
  );
}

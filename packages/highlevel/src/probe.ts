import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { JsonSchema } from "./json-schema.js";

// A Standard Schema need not describe itself, but it must look at the members that it checks. So it is given an object
// that notes where it is looked at.

const MOST_MEMBERS = 10_000;
const DEEPEST = 8;
/** Validators and promises ask any value for these. */
const NO_MEMBERS = new Set(["then", "constructor", "toJSON", "toString", "valueOf", "hasOwnProperty"]);
/** Checks of strings and collections ask for these, so they are members only beside others. */
const MEASURES = ["length", "size"];

/** The paths that the schema finds fault with. A refinement may throw at what it is given here. */
async function faultyPaths(schema: StandardSchemaV1, value: unknown): Promise<string[]> {
  try {
    const { issues = [] } = await schema["~standard"].validate(value);
    return issues.map(({ path = [] }) =>
      path.map((step) => String(typeof step === "object" ? step.key : step)).join("\0"),
    );
  } catch {
    return [];
  }
}

function membersOf({ properties = {} }: JsonSchema): [string, JsonSchema][] {
  const members = Object.entries(properties);
  return members.every(([name]) => MEASURES.includes(name)) ? [] : members;
}

function filled(schema: JsonSchema, leaf: unknown): unknown {
  const members = membersOf(schema);
  return members.length === 0
    ? leaf
    : Object.fromEntries(members.map(([name, member]) => [name, filled(member, leaf)]));
}

/** The members of a schema at every depth, and which of them are booleans. Other types are found by trial, later. */
export async function probe(schema: StandardSchemaV1): Promise<JsonSchema> {
  let count = 0;
  const spy = (seen: JsonSchema, depth: number): object => {
    const properties = (seen.properties ??= Object.create(null) as Record<string, JsonSchema>);
    const isMember = (name: string | symbol): name is string =>
      typeof name === "string" && !NO_MEMBERS.has(name) && depth < DEEPEST && count++ < MOST_MEMBERS;
    return new Proxy(
      {},
      {
        has: (target, name) => isMember(name) || name in target,
        get: (target, name): unknown =>
          isMember(name) ? spy((properties[name] ??= {}), depth + 1) : Reflect.get(target, name),
      },
    );
  };
  const root: JsonSchema = {};
  await faultyPaths(schema, spy(root, 0));

  const refuseTrue = new Set(await faultyPaths(schema, filled(root, true)));
  const refuseNumber = new Set(await faultyPaths(schema, filled(root, 0.5)));
  const describe = (seen: JsonSchema, path: readonly string[]): JsonSchema => {
    const members = membersOf(seen).map(([name, member]) => [name, describe(member, [...path, name])] as const);
    if (members.length > 0) return { type: "object", properties: Object.fromEntries(members) };
    const id = path.join("\0");
    return refuseNumber.has(id) && !refuseTrue.has(id) ? { type: "boolean" } : {};
  };
  return describe(root, []);
}

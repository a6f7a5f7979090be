import { arrayIndex } from "@elektra/core";
import { type JsonSchema, resolveReference } from "./json-schema.js";
import type { Path } from "./paths.js";

export type Kind = "object" | "array" | "string" | "number" | "bigint" | "boolean" | "null";

function kindsOf({ type = [], format, const: only, enum: choices = [only] }: JsonSchema): Kind[] {
  if (typeof type === "string" && type !== "integer") return [type as Kind];
  const named = [type].flat().map((name) => (name === "integer" ? (format === "bigint" ? "bigint" : "number") : name));
  const listed = choices.flatMap((choice) => (choice === undefined ? [] : choice === null ? "null" : typeof choice));
  return [...new Set([...named, ...listed])] as Kind[];
}

function withAlternatives(schemas: readonly JsonSchema[], root: JsonSchema): JsonSchema[] {
  const all = new Set(schemas);
  for (const { $ref, anyOf = [], oneOf = [], allOf = [] } of all) {
    const target = $ref === undefined ? undefined : resolveReference($ref, root);
    for (const schema of [...(target ? [target] : []), ...anyOf, ...oneOf, ...allOf]) all.add(schema);
  }
  return [...all];
}

/** What a schema expects at one place. Unions and references are looked through, and children are made on request. */
export class Shape {
  /** All that is said about this place. */
  readonly schemas: readonly JsonSchema[];
  /** Empty if that is not known. */
  readonly kinds: readonly Kind[];
  /** It is one of several alternatives, so none of their rules is sure to apply. */
  readonly isUnion: boolean;
  readonly #root: JsonSchema;
  #hasSecrets: boolean | undefined;
  readonly #children = new Map<string, Shape | undefined>();

  constructor(schemas: readonly JsonSchema[], root: JsonSchema, isUnion = false) {
    const [only, other] = schemas;
    const isPlain = only !== undefined && !other && !(only.$ref ?? only.anyOf ?? only.oneOf ?? only.allOf);
    this.schemas = isPlain ? schemas : withAlternatives(schemas, root);
    this.kinds = isPlain ? kindsOf(only) : [...new Set(this.schemas.flatMap(kindsOf))];
    this.isUnion = isUnion || (!isPlain && this.schemas.some(({ anyOf, oneOf }) => anyOf ?? oneOf));
    this.#root = root;
  }

  /** False if nothing in the whole schema is marked as secret. */
  get hasSecrets(): boolean {
    const text = (): string =>
      JSON.stringify(this.#root, (_name, value: unknown) => (typeof value === "bigint" ? 0 : value));
    return (this.#hasSecrets ??= /"(?:secret|writeOnly|password)"/.test(text()));
  }

  static of(root: JsonSchema): Shape {
    return new Shape([root], root);
  }

  /** The first statement of a keyword. */
  get<Word extends keyof JsonSchema>(word: Word): JsonSchema[Word] {
    return this.schemas.find((schema) => schema[word] !== undefined)?.[word];
  }

  is(kind: Kind): boolean {
    return this.kinds.includes(kind);
  }

  get isSecret(): boolean {
    return this.schemas.some(({ writeOnly, secret, format }) => writeOnly ?? secret ?? format === "password");
  }

  /** The names of the members that it lists. */
  get members(): string[] {
    return [...new Set(this.schemas.flatMap(({ properties = {} }) => Object.keys(properties)))];
  }

  requires(member: string): boolean {
    return this.get("required")?.includes(member) === true;
  }

  /** That of the members which it does not list, if it has one for them. */
  get rest(): Shape | undefined {
    return this.#child("rest", ({ additionalProperties }) => additionalProperties);
  }

  /** That of a member, or of an element such as `#0`. */
  child(part: string): Shape | undefined {
    const index = this.is("array") ? arrayIndex(part) : undefined;
    if (index !== undefined) {
      const place = Math.min(index, this.get("prefixItems")?.length ?? 0);
      return this.#child(`#${place}`, ({ prefixItems, items }) => prefixItems?.[place] ?? items);
    }
    const listed = ({ properties }: JsonSchema): JsonSchema | undefined =>
      properties && Object.hasOwn(properties, part) ? properties[part] : undefined;
    return this.schemas.some(listed) ? this.#child(`.${part}`, listed) : this.rest;
  }

  /** Those on the way to a path, as far as they are known. */
  along(path: Path): Shape[] {
    const shapes: Shape[] = [this];
    for (const part of path.parts) {
      const next = shapes.at(-1)?.child(part);
      if (!next) break;
      shapes.push(next);
    }
    return shapes;
  }

  at(path: Path): Shape | undefined {
    return this.along(path)[path.parts.length];
  }

  /** Whether it stands for the same part of the schema, as happens when a schema contains itself. */
  repeats(other: Shape): boolean {
    return this.schemas.some((schema) => other.schemas.includes(schema));
  }

  #child(id: string, pick: (schema: JsonSchema) => JsonSchema | boolean | undefined): Shape | undefined {
    if (!this.#children.has(id)) {
      const schemas = this.schemas.map(pick).filter((schema) => typeof schema === "object");
      const isUnion =
        this.isUnion && (schemas.length > 1 || this.kinds.some((kind) => !["object", "array", "null"].includes(kind)));
      this.#children.set(id, schemas.length > 0 ? new Shape(schemas, this.#root, isUnion) : undefined);
    }
    return this.#children.get(id);
  }
}

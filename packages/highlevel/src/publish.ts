import { ElektraError, ErrorCode, Key, type KeyName } from "@elektra/core";
import type { KdbOptions } from "@elektra/kdb";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { applicationName, openDatabase } from "./database.js";
import { jsonSchemaOf } from "./json-schema.js";
import type { ConfigPath } from "./paths.js";
import { Secrecy } from "./secrecy.js";
import { Shape } from "./shape.js";
import { specOfShape } from "./shape-to-spec.js";
import { specKeysOf } from "./specification-schema.js";

/** What to publish. The options of `openConfig` fit. */
export interface PublishOptions<Schema extends StandardSchemaV1> extends KdbOptions {
  /** One that can describe itself as JSON Schema, or one that `kdb gen typescript` wrote. */
  readonly schema: Schema;
  /** Paths that are secret, besides those that the schema marks. */
  readonly secrets?: readonly ConfigPath<StandardSchemaV1.InferInput<Schema>>[];
}

/** A version mark, and then the names of the entries that came from the schema, one on each line. */
const PUBLISHED = "internal/published";
const VERSION = "1";

function describe(
  root: KeyName,
  { schema, secrets }: { schema: StandardSchemaV1; secrets?: readonly string[] },
  warn: (warning: ElektraError) => void,
): Key[] {
  const own = specKeysOf(schema, root);
  if (own.length > 0) return own;
  const json = jsonSchemaOf(schema);
  if (!json) {
    const reason = "The schema cannot describe itself as JSON Schema. For Valibot, pass toStandardJsonSchema(schema)";
    throw new ElektraError(ErrorCode.Interface, reason, { module: "highlevel" });
  }
  const shape = Shape.of(json);
  const specification = specOfShape(shape, new Secrecy(shape, secrets), (path, rule) => {
    const key = root.join(path).toString();
    const reason = `${key} cannot state the schema's ${rule}, so only the application checks that`;
    warn(new ElektraError(ErrorCode.Semantic, reason, { module: "highlevel", key }));
  });
  return Object.entries(specification).map(([path, rules]) => new Key(root.join(path), "", rules));
}

/**
 * Stores a schema in `spec:/`, so that `kdb set` and every other program refuse what the application would.
 * It replaces what an earlier call stored, and keeps the metadata that others have added.
 */
export async function publishSchema<Schema extends StandardSchemaV1>(
  parent: string | KeyName,
  options: PublishOptions<Schema>,
): Promise<void> {
  const root = applicationName(parent).withNamespace("spec");
  const database = openDatabase(options);
  try {
    const specs = describe(root, options, database.environment.warn);
    await database.update({ parents: [root], keepsFaults: true }, (keys) => {
      for (const key of keys) {
        const [version, ...entries] = key.getMeta(PUBLISHED)?.split("\n") ?? [];
        if (version !== VERSION) continue;
        for (const entry of [...entries, PUBLISHED]) key.setMeta(entry, undefined);
        if (key.metaEntries().length === 0 && key.value === "") keys.remove(key.name);
      }
      for (const spec of specs) {
        const key = keys.lookup(spec.name) ?? new Key(spec.name);
        const entries = spec.metaEntries().filter(([entry]) => key.getMeta(entry) === undefined);
        for (const [entry, value] of entries) key.setMeta(entry, value);
        keys.append(key.setMeta(PUBLISHED, [VERSION, ...entries.map(([entry]) => entry)].join("\n")));
      }
    });
  } finally {
    await database.close();
  }
}

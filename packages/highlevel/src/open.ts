import { writeSync } from "node:fs";
import { relative, resolve } from "node:path";
import { ElektraError, ErrorCode, Key, type KeyName, KeySet } from "@elektra/core";
import { readOnlyKeys } from "@elektra/core/internal";
import type { KdbOptions } from "@elektra/kdb";
import { type Database, formatOf, planMount } from "@elektra/kdb/internal";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { readCommandLine } from "./command-line.js";
import type { Config } from "./config.js";
import { applicationName, openDatabase } from "./database.js";
import { jsonSchemaOf } from "./json-schema.js";
import { LiveConfig, readState } from "./live-config.js";
import { Overrides } from "./overrides.js";
import type { ConfigPath } from "./paths.js";
import { probe } from "./probe.js";
import { Secrecy } from "./secrecy.js";
import { Shape } from "./shape.js";
import { specKeysOf } from "./specification-schema.js";

/** What an application's configuration is made of. */
export interface ConfigOptions<Schema extends StandardSchemaV1> extends KdbOptions {
  /** Any Standard Schema, or one that `kdb gen typescript` wrote. */
  readonly schema: Schema;
  /** The application's own file, as its `dir:/` layer. It need not exist. */
  readonly file?: string;
  /** The plugin that reads `file`, if its name does not tell. */
  readonly format?: string;
  /** The start of the variables' names. With `SHOP`, `server/maxUsers` is `SHOP_SERVER_MAX_USERS`. */
  readonly env?: string;
  /** The arguments, without the program. `server/maxUsers` is `--server-max-users`. */
  readonly argv?: readonly string[];
  /** Paths that are secret, besides those that the schema or a specification marks. */
  readonly secrets?: readonly ConfigPath<StandardSchemaV1.InferInput<Schema>>[];
  /** Gets the text after `--help`. By default that is printed, and the process ends. */
  readonly onHelp?: (text: string) => void;
}

const GLOBAL = "system:/elektra/contract/mountglobal";

function printHelp(text: string): void {
  writeSync(1, text.endsWith("\n") ? text : `${text}\n`);
  process.exit(0);
}

async function mountFile(
  database: Database,
  mountpoint: KeyName,
  file: string,
  format = formatOf(file),
): Promise<void> {
  const { environment } = database;
  const folder = environment.paths.dir ?? ".";
  if (format === undefined) {
    const reason = "The file's name does not tell its format. Name that in the option format";
    throw new ElektraError(ErrorCode.Interface, reason, { module: "highlevel", file });
  }
  const path = `./${relative(folder, resolve(folder, file))}`;
  database.overlay(
    await planMount(
      { mountpoint, path, format, resolver: "resolver", plugins: [], additions: [{ name: "sync" }] },
      environment,
    ),
  );
}

/**
 * Reads an application's configuration: the command line, the environment, `dir:/`, `user:/`, `system:/` and the
 * defaults, in that order. Throws a `ConfigError` that lists every value that is not valid.
 */
export async function openConfig<Schema extends StandardSchemaV1>(
  parent: string | KeyName,
  options: ConfigOptions<Schema>,
): Promise<Config<StandardSchemaV1.InferOutput<Schema>, StandardSchemaV1.InferInput<Schema>>> {
  const { schema, file, argv, onHelp = printHelp } = options;
  const name = applicationName(parent);
  const shape = Shape.of(jsonSchemaOf(schema) ?? (await probe(schema)));
  const secrecy = new Secrecy(shape, options.secrets);
  const line = { parent: name, shape, secrecy, argv, prefix: options.env?.replace(/_$/, "") };
  const specs = specKeysOf(schema, name);
  const overrides = new Overrides(line, specs);

  const contract = new KeySet(options.contract).append(new Key(`${GLOBAL}/gopts`));
  if (specs.length > 0) contract.append(new Key(`${GLOBAL}/spec`));
  const database = openDatabase({ ...options, contract, plugins: [overrides.plugin, ...(options.plugins ?? [])] });
  try {
    const { visible } = await database.read({ parents: [name.withNamespace("spec")], keepsFaults: true });
    const { keys, help } = await readCommandLine(readOnlyKeys(visible), line);
    if (help !== undefined) onHelp(help);
    overrides.given = keys;

    const written = name.withNamespace(file === undefined ? "user" : "dir");
    if (file !== undefined) await mountFile(database, written, file, options.format);
    const application = {
      parent: name,
      schema,
      shape,
      secrecy,
      overridden: overrides.overridden,
      warn: database.environment.warn,
    };
    return new LiveConfig(database, application, written, await readState(database, application)) as never;
  } catch (error) {
    await database.close();
    throw error;
  }
}

import { type ElektraError, KeyName, type KeySet } from "@elektra/core";
import type { Awaitable, Paths, Plugin } from "@elektra/core/plugin";
import { Database } from "./database.js";
import type { WatchEvent } from "./operations/watch.js";

/** How to open the database. */
export interface KdbOptions {
  /** Plugins that need not be looked for by name, as a bundled program cannot. They win over installed ones. */
  readonly plugins?: readonly Plugin[];
  /** Keys below `system:/elektra/contract/mountglobal/PLUGIN` turn a global plugin on and configure it. */
  readonly contract?: KeySet;
  /** Folders that replace the usual ones. */
  readonly paths?: Paths;
  /** Receives each warning. By default they go to `process.emitWarning`. */
  readonly onWarning?: (warning: ElektraError) => void;
}

/** How to store keys. */
export interface SetOptions {
  /**
   * Another writer is a conflict only if it has changed the same key, or the same array. Its other changes are brought
   * into the key set.
   */
  readonly merge?: boolean;
}

const databases = new WeakMap<Kdb, Database>();

export function databaseOf(kdb: Kdb): Database {
  return databases.get(kdb) as Database;
}

/** A handle on the key database. Any number of tasks may share one. */
export class Kdb {
  private constructor(database: Database) {
    databases.set(this, database);
  }

  /** Reads the mount table. Mountpoints and their plugins are opened when they are first used. */
  static async open(options: KdbOptions = {}): Promise<Kdb> {
    const { plugins, contract, paths, onWarning } = options;
    const database = new Database({ plugins, contract, paths, onWarning });
    await database.table().catch(async (error: unknown) => {
      await database.close();
      throw error;
    });
    return new Kdb(database);
  }

  /**
   * The keys at and below `parent`. For a cascading parent they come from every namespace, together with those that
   * their specifications link to. The keys are the caller's own to change.
   */
  async get(parent: string | KeyName): Promise<KeySet> {
    return databaseOf(this).get({ parents: [KeyName.parse(parent)] });
  }

  /**
   * Stores what was added, changed or removed below `parent` since `keys` was read or last stored.
   * Throws `ConflictError`, and writes nothing, if a source that it would change has moved on since then.
   */
  async set(keys: KeySet, parent: string | KeyName, options: SetOptions = {}): Promise<void> {
    const scope = { parents: [KeyName.parse(parent)] };
    await (options.merge ? databaseOf(this).setMerging(keys, scope) : databaseOf(this).set(keys, scope));
  }

  /** Gets the keys, lets `change` alter them and sets them. After a conflict it starts again, so `change` may rerun. */
  async update<T>(parent: string | KeyName, change: (keys: KeySet) => Awaitable<T>): Promise<T> {
    return (await databaseOf(this).update({ parents: [KeyName.parse(parent)] }, change)).result;
  }

  /**
   * Calls `listener` after keys below `parent` have changed, whoever changed them. Changes in quick succession may
   * arrive as one. A source that cannot be read gives a warning and no call. Returns the function that stops it.
   */
  async watch(
    parent: string | KeyName,
    listener: (event: WatchEvent) => Awaitable<void>,
  ): Promise<() => Promise<void>> {
    return databaseOf(this).watch({ parents: [KeyName.parse(parent)] }, listener);
  }

  /** Stops the watches, waits for the gets and sets under way, and closes the plugins. */
  close(): Promise<void> {
    return databaseOf(this).close();
  }
}

import { ConflictError, ElektraError, ErrorCode, KeySet } from "@elektra/core";
import { borrowKeys, diffKeys, snapshotKeys } from "@elektra/core/internal";
import { Database } from "../database.js";
import { Mount, type Revision, sourceOf } from "../mounts/mount.js";
import { planMount, withPath } from "../mounts/plan.js";
import type { Participant } from "../operations/commit.js";
import type { Environment } from "../plugins/host.js";
import { LOG_ROOT } from "./source-log.js";

const SCOPE = { parents: [LOG_ROOT] };

const logs = new WeakMap<Environment, Log>();

/** The file in which this user's recorded changes are. It is in no mount table, so no get or export comes upon it. */
export class Log {
  /** Its plugins hold nothing between operations, so it needs no closing. */
  readonly #database: Database;
  readonly #mount: Mount;
  /**
   * A file that is locked and never written. Its holder can read the log and then lock it without a conflict, so
   * writers of different files do not fail each other's sets.
   */
  readonly #gate: Mount;

  private constructor(database: Database, mount: Mount, gate: Mount) {
    this.#database = database;
    this.#mount = mount;
    this.#gate = gate;
  }

  static async of(environment: Environment): Promise<Log> {
    const known = logs.get(environment);
    if (known) return known;
    // With sudo, root may have another user's home folder.
    const name = `elektra-record-${process.geteuid?.() ?? 0}`;
    const plugins = ["dump", "recorder", "sync"].map((plugin) => ({ name: plugin }));
    const request = { mountpoint: LOG_ROOT, path: `${name}.ecf`, resolver: "resolver", plugins };
    const only = await planMount(request, environment);
    const database = new Database({ only, paths: environment.paths, onWarning: environment.warn });
    const gate = new Mount(LOG_ROOT, withPath(only, `${name}.gate`, environment), database.environment);
    const log = new Log(database, (await database.table()).ownerOf(LOG_ROOT) as Mount, gate);
    logs.set(environment, log);
    return log;
  }

  read(): Promise<KeySet> {
    return this.#database.get(SCOPE).catch(explain);
  }

  async update<T>(change: (keys: KeySet) => T): Promise<T> {
    return (await this.#database.update(SCOPE, change).catch(explain)).result;
  }

  /**
   * Takes a change of the log through the `storage` phase of a set. These are the last locks that any writer takes.
   * Each goes into `joined` before it is taken, for the set to commit or roll back.
   */
  async join(operation: object, joined: Participant[], change: (keys: KeySet) => void): Promise<void> {
    const enlist = (mount: Mount, base: Revision, keys: KeySet, within: object): Participant => {
      const stored = snapshotKeys(keys);
      const changes = diffKeys(base.keys, stored);
      const run = mount.start({ operation: within, memos: base.memos, source: sourceOf(base), changes });
      return { part: { mount, base, changes, keys: stored }, run, keys };
    };
    try {
      const gate = enlist(this.#gate, await this.#gate.load(), new KeySet(), {});
      joined.push(gate);
      await this.#gate.call(gate.run, "set", "resolver");

      const base = await this.#mount.finish(await this.#mount.load(), this.#database.environment.warn);
      const keys = borrowKeys(base.keys);
      change(keys);
      const log = enlist(this.#mount, base, keys, operation);
      // Locks are given up in this order.
      joined.unshift(log);
      for (const phase of ["resolver", "prestorage", "storage"] as const)
        await this.#mount.call(log.run, "set", phase, keys);
    } catch (error) {
      explain(error);
    }
  }
}

/** Whoever sets some other key would not know what this file has to do with it. */
function explain(error: unknown): never {
  if (!(error instanceof ElektraError) || error instanceof ConflictError) throw error;
  const remedy =
    error.code === ErrorCode.Syntactic ? "Move it away to start a new one" : "kdb record-stop ends the recording";
  error.message += `\n  This file is the log of recorded changes. ${remedy}`;
  throw error;
}

import { ConflictError, ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { borrowKeys, diffKeys, snapshotKeys } from "@elektra/core/internal";
import { Database } from "../database.js";
import { type Mount, type Revision, sourceOf } from "../mounts/mount.js";
import { planMount } from "../mounts/plan.js";
import type { Participant } from "../operations/commit.js";
import type { Environment } from "../plugins/host.js";
import { LOG_ROOT } from "./source-log.js";

const SCOPE = { parents: [LOG_ROOT] };
const PATIENCE_MS = 60_000;

const logs = new WeakMap<Environment, Log>();

/** The file in which this user's recorded changes are. It is in no mount table, so no get or export comes upon it. */
export class Log {
  /** Its plugins hold nothing between operations, so it needs no closing. */
  readonly #database: Database;
  readonly #mount: Mount;

  private constructor(database: Database, mount: Mount) {
    this.#database = database;
    this.#mount = mount;
  }

  static async of(environment: Environment): Promise<Log> {
    const known = logs.get(environment);
    if (known) return known;
    // With sudo, root may have another user's home folder.
    const path = `elektra-record-${process.geteuid?.() ?? 0}.ecf`;
    const plugins = ["dump", "recorder", "sync"].map((name) => ({ name }));
    const only = await planMount({ mountpoint: LOG_ROOT, path, resolver: "resolver", plugins }, environment);
    const database = new Database({ only, paths: environment.paths, onWarning: environment.warn });
    const log = new Log(database, (await database.table()).ownerOf(LOG_ROOT) as Mount);
    logs.set(environment, log);
    return log;
  }

  read(): Promise<KeySet> {
    return this.#database.get(SCOPE).catch(explain);
  }

  update<T>(change: (keys: KeySet) => T): Promise<T> {
    return this.#update(change).catch(explain);
  }

  /**
   * Locks the log and takes its change through the `storage` phase, for a commit to finish. It is the last lock that
   * any writer takes. Other writers of the log are no conflict, because `change` sees what they left.
   */
  async join(change: (keys: KeySet) => void): Promise<Participant> {
    for (const deadline = Date.now() + PATIENCE_MS; ;) {
      try {
        return await this.#prepare(await this.#current(), change);
      } catch (error) {
        if (!(error instanceof ConflictError) || error.locked || Date.now() > deadline) return explain(error);
      }
    }
  }

  /** The log never goes, because a file that does not exist cannot be locked. */
  async #update<T>(change: (keys: KeySet) => T): Promise<T> {
    const { result } = await this.#database.update(SCOPE, (keys) => {
      if (keys.size === 0) keys.append(new Key(LOG_ROOT));
      return change(keys);
    });
    return result;
  }

  async #current(): Promise<Revision> {
    const revision = await this.#mount.finish(await this.#mount.load(), this.#database.environment.warn);
    if (revision.content) return revision;
    await this.#update(() => undefined);
    return this.#current();
  }

  async #prepare(base: Revision, change: (keys: KeySet) => void): Promise<Participant> {
    const mount = this.#mount;
    const keys = borrowKeys(base.keys);
    change(keys);
    const stored = snapshotKeys(keys);
    const changes = diffKeys(base.keys, stored);
    const run = mount.start({ memos: base.memos, source: sourceOf(base), changes });
    try {
      for (const phase of ["resolver", "prestorage", "storage"] as const) await mount.call(run, "set", phase, keys);
    } catch (error) {
      await mount.call(run, "error", "rollback", keys);
      throw error;
    }
    return { part: { mount, base, changes, keys: stored }, run, keys };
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

import { ElektraError, ErrorCode, type KeyName } from "@elektra/core";
import { readOnlyKeys } from "@elektra/core/internal";
import type { Awaitable } from "@elektra/core/plugin";
import type { Database, Scope } from "@elektra/kdb/internal";
import type { Config, ConfigChange } from "./config.js";
import { explain, type Explanation } from "./explain.js";
import { parsePath, pathText } from "./paths.js";
import { differences } from "./snapshot.js";
import { type Application, type State, stateOf } from "./state.js";

type Listener = (next: unknown, change: ConfigChange<unknown>) => Awaitable<void>;

function scopeOf({ parent }: Application): Scope {
  return { parents: [parent], keepsFaults: true };
}

export async function readState(database: Database, application: Application): Promise<State> {
  const { visible, faults } = await database.read(scopeOf(application));
  return stateOf(readOnlyKeys(visible), faults, application);
}

export class LiveConfig implements Config<unknown> {
  readonly #database: Database;
  readonly #application: Application;
  readonly #written: KeyName;
  readonly #watchers = new Set<{ listener: Listener }>();
  #state: State;
  #watching: Promise<() => Promise<void>> | undefined;
  /** Sets and reloads take turns, so that an older snapshot never replaces a newer one. */
  #queue: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(database: Database, application: Application, written: KeyName, state: State) {
    this.#database = database;
    this.#application = application;
    this.#written = written;
    this.#state = state;
  }

  get value(): unknown {
    return this.#state.value;
  }

  explain(path: string): Explanation {
    return explain(parsePath(path), this.#state, this.#application);
  }

  async set(text: string, value: unknown): Promise<void> {
    const path = parsePath(text);
    await this.#inTurn(async () => {
      const { storeValue, wholeOf } = await import("./store-value.js");
      await this.#database.update(scopeOf(this.#application), async (keys) => {
        const table = await this.#database.table();
        const isTyped = (name: KeyName): boolean => table.ownerOf(name)?.hasTypedFormat ?? false;
        storeValue(keys, path, value, this.value, { root: this.#written, isTyped });
        await stateOf(keys, [], this.#application);
        // It must also be valid for the day on which nothing shadows it.
        const bare = keys.dup();
        const whole = this.#written.join(pathText(wholeOf(path)));
        const above = (["proc", "dir"] as const).filter((namespace) => namespace !== whole.namespace);
        const isShadowed = above.map((namespace) => bare.cut(whole.withNamespace(namespace)).size).some(Boolean);
        if (isShadowed && value !== undefined) await stateOf(bare, [], this.#application);
      });
      await this.#reload();
    });
  }

  async watch(listener: Listener): Promise<() => Promise<void>> {
    const watcher = { listener };
    const stop = async (): Promise<void> => {
      if (!this.#watchers.delete(watcher) || this.#watchers.size > 0) return;
      const watching = this.#watching;
      this.#watching = undefined;
      await watching?.then(
        (end) => end(),
        () => undefined,
      );
    };
    const reload = (): Promise<void> => (this.#isClosed ? Promise.resolve() : this.#inTurn(() => this.#reload()));
    this.#watchers.add(watcher);
    try {
      await (this.#watching ??= this.#database.watch(scopeOf(this.#application), reload));
    } catch (error) {
      await stop();
      throw error;
    }
    // Something may have changed since the configuration was opened.
    await reload();
    return stop;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watchers.clear();
    await this.#queue;
    await this.#database.close();
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const turn = this.#queue.then(step);
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  /** Does not wait for the listeners, which may call `set` or `close`. */
  async #reload(): Promise<void> {
    const previous = this.value;
    let state: State;
    try {
      state = await readState(this.#database, this.#application);
    } catch (error) {
      this.#report("The configuration could not be read", error);
      return;
    }
    const paths = differences(previous, state.value);
    this.#state = paths.length > 0 ? state : { ...state, value: previous };
    if (paths.length === 0) return;
    for (const { listener } of this.#watchers) {
      (async (): Promise<void> => listener(state.value, { previous, paths }))().catch((error: unknown) => {
        this.#report("The listener of a watch failed", error);
      });
    }
  }

  #report(what: string, cause: unknown): void {
    const details = { module: "highlevel", cause };
    this.#application.warn(
      cause instanceof ElektraError
        ? cause
        : new ElektraError(ErrorCode.Interface, `${what}: ${String(cause)}`, details),
    );
  }
}

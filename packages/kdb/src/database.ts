import { ElektraError, ErrorCode, type KeyName, type KeySet } from "@elektra/core";
import type { Awaitable } from "@elektra/core/plugin";
import { createModules } from "./builtin/modules.js";
import type { KdbOptions } from "./kdb.js";
import type { MountPlan } from "./mounts/entry.js";
import { Mount } from "./mounts/mount.js";
import { MountTable } from "./mounts/table.js";
import { TableReader } from "./mounts/table-reader.js";
import { handOut, takeRequest } from "./operations/basis.js";
import { Globals } from "./operations/globals.js";
import { Reader, type Reading } from "./operations/read.js";
import { Retries } from "./operations/retries.js";
import type { Scope } from "./operations/scope.js";
import type { WatchEvent } from "./operations/watch.js";
import type { Written } from "./operations/write.js";
import type { Environment } from "./plugins/host.js";
import { type LoaderOptions, PluginLoader } from "./plugins/loader.js";

export interface DatabaseOptions extends KdbOptions, LoaderOptions {
  /** Makes this the only mountpoint, with no mount table and no specification. */
  readonly only?: MountPlan;
}

/** What stands behind a `Kdb`, with the further options that the command needs. */
export class Database {
  readonly environment: Environment;
  readonly #tables: TableReader | MountTable;
  readonly #globals: Globals;
  readonly #reader: Reader;
  readonly #retries = new Retries();
  readonly #running = new Set<Promise<unknown>>();
  readonly #watches = new Set<() => Promise<void>>();
  #closing: Promise<void> | undefined;

  constructor(options: DatabaseOptions) {
    const loader: PluginLoader = new PluginLoader(options, [createModules(async () => [loader, await this.table()])]);
    const warn =
      options.onWarning ??
      ((warning: ElektraError): void => {
        process.emitWarning(warning);
      });
    this.environment = { loader, warn, paths: { ...options.paths, dir: options.paths?.dir ?? workingDirectory() } };
    const { only } = options;
    this.#tables = only
      ? new MountTable([new Mount(only.name, only, this.environment)])
      : new TableReader(this.environment);
    this.#globals = new Globals(this.environment, options.contract);
    this.#reader = new Reader(() => this.table(), this.#globals, warn);
  }

  /** The mount table as it is now. */
  async table(): Promise<MountTable> {
    return this.#tables instanceof MountTable ? this.#tables : this.#tables.read();
  }

  /** Mounts something for this handle alone, over what the tables have there. */
  overlay(plan: MountPlan): void {
    if (this.#tables instanceof TableReader) this.#tables.overlay(plan);
  }

  read(scope: Scope): Promise<Reading> {
    return this.#track(() => this.#reader.read(scope));
  }

  async get(scope: Scope): Promise<KeySet> {
    return handOut(await this.read(scope));
  }

  /** With `dryRun`, nothing is locked or committed. */
  set(keys: KeySet, scope: Scope, dryRun = false): Promise<Written[]> {
    return this.#track(async () => {
      const request = takeRequest(keys, scope);
      const { write } = await import("./operations/write.js");
      return write(request, {
        reader: this.#reader,
        table: await this.table(),
        globals: this.#globals,
        environment: this.environment,
        dryRun,
        warn: this.environment.warn,
      });
    });
  }

  /** After a conflict, brings in what others have stored and tries again. */
  setMerging(keys: KeySet, scope: Scope): Promise<Written[]> {
    return this.#retries.untilStored(async (attempt) => {
      if (attempt > 0) await (await import("./operations/rebase.js")).rebase(keys, scope, (wider) => this.read(wider));
      return () => this.set(keys, scope);
    });
  }

  update<T>(
    scope: Scope,
    change: (keys: KeySet) => Awaitable<T>,
    dryRun = false,
  ): Promise<{ result: T; written: Written[] }> {
    return this.#retries.untilStored(async () => {
      const keys = await this.get({ ...scope, isForUpdate: true });
      const result = await change(keys);
      return async () => ({ result, written: await this.set(keys, scope, dryRun) });
    });
  }

  watch(scope: Scope, listener: (event: WatchEvent) => Awaitable<void>): Promise<() => Promise<void>> {
    return this.#track(async () => {
      const { Watch } = await import("./operations/watch.js");
      const watch = new Watch(() => this.#reader.read(scope), this.#globals, listener, this.environment.warn);
      await watch.start();
      const stop = async (): Promise<void> => {
        this.#watches.delete(stop);
        await watch.stop();
      };
      this.#watches.add(stop);
      return stop;
    });
  }

  /** The file or address of the source that holds `name`, without parsing it. */
  async locate(name: KeyName): Promise<string | undefined> {
    return (await this.table()).ownerOf(name)?.locate();
  }

  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      await Promise.allSettled(this.#running);
      await Promise.all([...this.#watches].map((stop) => stop()));
      await this.#tables.close();
      await this.#globals.close();
    })());
  }

  async #track<T>(operation: () => Promise<T>): Promise<T> {
    if (this.#closing)
      throw new ElektraError(ErrorCode.Interface, "The database is closed. Open it again", { module: "kdb" });
    const running = operation();
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
    }
  }
}

/** A process whose working directory was deleted has no `dir:/` keys but those of the root. */
function workingDirectory(): string {
  try {
    return process.cwd();
  } catch {
    return "/";
  }
}

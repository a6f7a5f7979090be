import { ElektraError, ErrorCode, type Key, type KeyName, KeySet } from "@elektra/core";
import { borrowKeys, snapshotKeys } from "@elektra/core/internal";
import type { Awaitable, Phase, Source } from "@elektra/core/plugin";
import { type Environment, type Instance, PluginHost } from "../plugins/host.js";
import { type Hook, type Memos, Run, type RunStart } from "../plugins/run.js";
import { isLeftToDatabase } from "../specs/checkers.js";
import { markSecrets } from "../specs/secrets.js";
import { assemblyOf } from "./assembly.js";
import type { MountDefinition } from "./entry.js";

/** All keys of a mountpoint's source at one time, and what its plugins remember about it. It never changes. */
export interface Revision {
  /** Sorted and sealed. */
  readonly keys: readonly Key[];
  readonly memos: Memos;
  readonly location: string | undefined;
  /** What the format read. */
  readonly content: Uint8Array | undefined;
  /** The content was decrypted. */
  readonly secret: boolean;
}

/** What a later phase starts from. */
export function sourceOf({ location, content, secret }: Revision): Source {
  return { location, content, secret };
}

const CACHED_FROM_BYTES = 256 * 1024;

/** A mountpoint in one namespace. The database talks to its backend alone. */
export class Mount {
  readonly name: KeyName;
  readonly entry: MountDefinition;
  /** Its plugins, once it is open. */
  instances: readonly Instance[] = [];
  readonly #environment: Environment;
  readonly #isDefaultFile: boolean;
  #host: PluginHost | undefined;
  #opening: Promise<Instance[]> | undefined;
  #isCurrent: (() => boolean) | undefined;
  #warnings = 0;
  #memos: Memos | undefined;
  /** The revision that `#memos` describe, unless they come from a set. */
  #latest: Revision | undefined;
  #finished: { loaded: Revision; revision: Revision; warnings: readonly ElektraError[] } | undefined;

  constructor(name: KeyName, entry: MountDefinition, environment: Environment) {
    this.name = name;
    this.entry = entry;
    this.#environment = environment;
    this.#isDefaultFile = "assembly" in entry && entry.isDefaultFile === true;
  }

  start(options: Omit<RunStart, "parent"> = {}): Run {
    this.#host ??= new PluginHost(this.name, assemblyOf(this.entry), this.#environment);
    return new Run(this.#host, { ...options, parent: this.name });
  }

  call(run: Run, hook: Hook, phase: Phase, keys = new KeySet()): Promise<void> {
    return run.call("backend", hook, phase, keys);
  }

  /** The phases of a get up to `storage`. Gives the same revision for as long as the source is unchanged. */
  async load(mayCache = false): Promise<Revision> {
    if (!this.#isDefaultFile) await this.open();
    const latest = this.#latest;
    const run = this.start({ memos: this.#memos, warn: this.#countWarning });
    await this.call(run, "get", "resolver");
    let revision = run.source.unchanged ? latest : undefined;
    if (!revision) {
      revision =
        this.#isDefaultFile && !run.source.content
          ? this.#revisionOf(run)
          : await this.#parse(run, mayCache && !this.#memos);
    }
    this.#latest = revision;
    this.#memos = run.memos;
    this.#isCurrent = run.source.isCurrent;
    return revision;
  }

  /** As `load`, but quicker just after it. */
  reload(revision: Revision): Awaitable<Revision> {
    return revision === this.#latest && this.#isCurrent?.() ? revision : this.load();
  }

  /** The `poststorage` phase of a get. `keys` replace the revision's own, if global plugins have changed them. */
  async finish(loaded: Revision, warn: (warning: ElektraError) => void, keys = loaded.keys): Promise<Revision> {
    if (this.#isDefaultFile) return keys === loaded.keys ? loaded : { ...loaded, keys };
    let finished = keys === loaded.keys && this.#finished?.loaded === loaded ? this.#finished : undefined;
    if (!finished) {
      const warnings: ElektraError[] = [];
      const run = this.start({
        memos: loaded.memos,
        source: sourceOf(loaded),
        passesOver: keys === loaded.keys ? undefined : isLeftToDatabase,
        warn: (warning) => warnings.push(warning),
      });
      const working = borrowKeys(keys);
      await this.call(run, "get", "poststorage", working);
      finished = { loaded, revision: this.#revisionOf(run, working), warnings };
      if (keys === loaded.keys) this.#finished = finished;
    }
    for (const warning of finished.warnings) warn(warning);
    return finished.revision;
  }

  /** Lets the next get build on what a set has left, so that the format need not parse its own output again. */
  remember(memos: Memos): void {
    this.#latest = undefined;
    this.#memos = memos;
  }

  async isWritable(): Promise<boolean> {
    return (await this.open())[0]?.plugin.set !== undefined;
  }

  /** Whether its format spells numbers and booleans in a way of its own, and so has no room for other types. */
  get hasTypedFormat(): boolean {
    return this.instances.some(
      ({ plugin: { placements, metadata } }) => placements.includes("setstorage") && metadata?.includes("type"),
    );
  }

  /** A source that cannot be read has a location too. */
  async locate(): Promise<string | undefined> {
    await this.open();
    const run = this.start();
    await this.call(run, "get", "resolver").catch((error: unknown) => {
      if (run.source.location === undefined) throw error;
    });
    return run.source.location;
  }

  async close(): Promise<void> {
    await this.#host?.close();
  }

  readonly #countWarning = (warning: ElektraError): void => {
    this.#warnings++;
    this.#environment.warn(warning);
  };

  async #parse(run: Run, mayCache: boolean): Promise<Revision> {
    const keys = new KeySet();
    const isWorthCaching = mayCache && (run.source.content?.length ?? 0) >= CACHED_FROM_BYTES;
    const cache = isWorthCaching
      ? (await import("./cached.js")).cacheFor(this.name, assemblyOf(this.entry), run.source, this.#environment)
      : undefined;
    await (cache ? cache.fetch(keys) : this.call(run, "get", "cachecheck", keys));
    if (!run.source.cached) {
      const warnings = this.#warnings;
      await this.call(run, "get", "prestorage");
      await this.call(run, "get", "storage", keys);
      // The cache would not repeat a warning.
      if (warnings === this.#warnings) await cache?.keep(keys);
    }
    return this.#revisionOf(run, keys);
  }

  /** The backend comes first. */
  open(): Promise<Instance[]> {
    return (this.#opening ??= this.#initialize().catch((error: unknown) => {
      this.#opening = undefined;
      throw error;
    }));
  }

  async #initialize(): Promise<Instance[]> {
    const run = this.start();
    const instances = await (this.#host as PluginHost).openAll();
    await this.call(run, "get", "init");
    this.instances = instances;
    return instances;
  }

  #revisionOf({ memos, source }: Run, working?: KeySet): Revision {
    const keys = working ? snapshotKeys(working, source.location) : [];
    const stray = [keys[0], keys.at(-1)].find((key) => key && !this.name.contains(key.name))?.name.toString();
    if (stray !== undefined) {
      const reason = `A plugin of the mountpoint ${this.name.toString()} delivered ${stray}, which is not below it`;
      throw new ElektraError(ErrorCode.PluginMisbehavior, reason, { module: "kdb", key: stray, file: source.location });
    }
    const { location, content, secret = false } = source;
    return { keys: secret ? markSecrets(keys, () => true) : keys, memos, location, content, secret };
  }
}

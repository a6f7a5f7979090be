import { ElektraError, ErrorCode, type KeyChange, type KeySet } from "@elektra/core";
import { diffKeys } from "@elektra/core/internal";
import type { Awaitable } from "@elektra/core/plugin";
import { TABLES } from "../builtin/mountpoints.js";
import type { Mount } from "../mounts/mount.js";
import { watchPlugins } from "../plugins/watch-folders.js";
import { handOut } from "./basis.js";
import type { Globals } from "./globals.js";
import type { Reading } from "./read.js";

/** What a watch reports. */
export interface WatchEvent {
  /** The keys now, as a get returns them. */
  readonly keys: KeySet;
  /** How they differ from those of the last event, or from the start of the watch. */
  readonly changes: readonly KeyChange[];
}

/** Reads again whenever a source signals, and reports what differs. Reads and listener calls never overlap. */
export class Watch {
  readonly #read: () => Promise<Reading>;
  readonly #globals: Globals;
  readonly #globalStops: (() => Awaitable<void>)[] = [];
  readonly #listener: (event: WatchEvent) => Awaitable<void>;
  readonly #warn: (warning: ElektraError) => void;
  readonly #stops = new Map<Mount, (() => Awaitable<void>)[]>();
  #last: Reading | undefined;
  #lastFailure: string | undefined;
  #isDue = false;
  #isBusy = true;
  #isStopped = false;

  constructor(
    read: () => Promise<Reading>,
    globals: Globals,
    listener: (event: WatchEvent) => Awaitable<void>,
    warn: (warning: ElektraError) => void,
  ) {
    this.#read = read;
    this.#globals = globals;
    this.#listener = listener;
    this.#warn = warn;
  }

  async start(): Promise<void> {
    try {
      this.#last = await this.#read();
      await this.#follow(this.#last);
      await watchPlugins(await this.#globals.fromContract(), this.#notify, this.#globalStops);
    } catch (error) {
      await this.stop();
      throw error;
    }
    this.#isBusy = false;
    this.#notify();
  }

  /** Does not wait for the listener, which may be the caller. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    const stops = [...this.#stops.values(), this.#globalStops].flatMap((steps) => steps.splice(0));
    this.#stops.clear();
    for (const stop of stops) await stop();
  }

  readonly #notify = (): void => {
    this.#isDue = true;
    if (!this.#isBusy) void this.#drain();
  };

  async #drain(): Promise<void> {
    this.#isBusy = true;
    while (this.#isDue && !this.#isStopped) {
      this.#isDue = false;
      await this.#refresh().catch((error: unknown) => {
        this.#report(error);
      });
    }
    this.#isBusy = false;
  }

  async #refresh(): Promise<void> {
    const reading = await this.#read();
    this.#lastFailure = undefined;
    await this.#follow(reading);
    const changes = reading === this.#last ? [] : diffKeys(this.#last?.visible ?? [], reading.visible);
    this.#last = reading;
    if (changes.length > 0 && !this.#isStopped) await this.#listener({ keys: handOut(reading), changes });
  }

  /** Watches the sources of a reading, and the mount tables, which may bring others. */
  async #follow({ table, revisions }: Reading): Promise<void> {
    const mounts = new Set([
      ...revisions.keys(),
      ...Object.values(TABLES).flatMap((name) => table.ownerOf(name) ?? []),
    ]);
    for (const [mount, stops] of this.#stops) {
      if (mounts.has(mount)) continue;
      this.#stops.delete(mount);
      for (const stop of stops) await stop();
    }
    for (const mount of mounts) {
      if (this.#stops.has(mount)) continue;
      const stops: (() => Awaitable<void>)[] = [];
      try {
        await watchPlugins(await mount.open(), this.#notify, stops);
      } catch (error) {
        for (const stop of stops) await stop();
        throw error;
      }
      this.#stops.set(mount, stops);
      // It may have changed between the read and now.
      this.#isDue = true;
    }
    if (this.#isStopped) await this.stop();
  }

  /** A broken file is reported once, not at every signal. */
  #report(cause: unknown): void {
    const error =
      cause instanceof ElektraError
        ? cause
        : new ElektraError(ErrorCode.Interface, `The listener of a watch failed: ${String(cause)}`, {
            module: "kdb",
            cause,
          });
    if (error.message !== this.#lastFailure && !this.#isStopped) this.#warn(error);
    this.#lastFailure = error.message;
  }
}

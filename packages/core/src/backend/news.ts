import type { Snapshot } from "./store.js";

export type Advance<Revision> = (known: Snapshot<Revision>) => Snapshot<Revision> | undefined;

/** Where there is no such thing, news could not be dropped in time, and none are kept. */
const ticker = (globalThis as { process?: { nextTick?: (callback: () => void) => void } }).process;

/**
 * What the server has just said, for the read that this very message sets going or lets go on. The database looks at
 * a changed mountpoint twice, and a watch's event may bring the change itself, so both would otherwise ask again.
 *
 * No other read may use it, because it could be older than a write that the caller knows of. So it is dropped before
 * the keys reach the application, and at the latest when the promises that the message resolved have run out.
 */
export class News<Revision> {
  #advance: Advance<Revision> | undefined;

  offer(advance: Advance<Revision> | undefined): void {
    if (!ticker?.nextTick) return;
    this.#advance = advance;
    // A tick that a microtask asks for comes after all microtasks, and before any other input.
    queueMicrotask(() => {
      ticker.nextTick?.(() => {
        this.drop();
      });
    });
  }

  /** The current snapshot, if the news tell it. */
  after(known: Snapshot<Revision> | undefined): Snapshot<Revision> | undefined {
    return known && this.#advance?.(known);
  }

  drop(): void {
    this.#advance = undefined;
  }
}

import type { Advance, News } from "./news.js";
import type { Store } from "./store.js";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
const READ_AGAIN_MS = 1000;

/** The watches of one mountpoint. They share one subscription, which is made again whenever it ends. */
export class Watchers<Revision> {
  readonly #store: Store<Revision>;
  readonly #news: News<Revision>;
  readonly #listeners = new Set<{ notify: () => void }>();
  #subscription: AbortController | undefined;
  /** Renews the subscription or ends the pause after it, and keeps the process alive. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #reminder: ReturnType<typeof setTimeout> | undefined;

  constructor(store: Store<Revision>, news: News<Revision>) {
    this.#news = news;
    this.#store = store;
  }

  /** Returns the function that removes it. */
  add(notify: () => void): () => void {
    const listener = { notify };
    if (this.#listeners.add(listener).size === 1) void this.#subscribe(FIRST_PAUSE_MS);
    return () => {
      if (!this.#listeners.delete(listener) || this.#listeners.size > 0) return;
      clearTimeout(this.#timer);
      clearTimeout(this.#reminder);
      this.#subscription?.abort();
    };
  }

  notifyLater(): void {
    clearTimeout(this.#reminder);
    if (this.#listeners.size > 0) this.#reminder = setTimeout(this.#notify, READ_AGAIN_MS);
  }

  readonly #notify = (): void => {
    for (const { notify } of this.#listeners) notify();
  };

  async #subscribe(pause: number): Promise<void> {
    const subscription = (this.#subscription = new AbortController());
    const start = Date.now();
    // A connection that died without a word looks like one on which nothing happens.
    this.#timer = setTimeout(() => {
      subscription.abort();
      void this.#subscribe(FIRST_PAUSE_MS);
    }, this.#store.renewal);
    const onEvent = (advance?: Advance<Revision>): void => {
      this.#news.offer(advance);
      this.#notify();
    };
    // The read that follows tells the user what is wrong. Where only listening fails, it turns the watch into a poll.
    await this.#store.listen(onEvent, subscription.signal).catch(this.#notify);
    if (subscription.signal.aborted) return;
    clearTimeout(this.#timer);
    const next = Date.now() - start > LONGEST_PAUSE_MS ? FIRST_PAUSE_MS : pause;
    // Random pauses keep a fleet from coming back all at once.
    const delay = next * (0.5 + Math.random() / 2);
    this.#timer = setTimeout(() => void this.#subscribe(Math.min(2 * next, LONGEST_PAUSE_MS)), delay);
  }
}

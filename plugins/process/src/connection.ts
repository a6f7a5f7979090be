import { type ElektraError, Key, type KeySet } from "@elektra/core";
import { Child } from "./child.js";
import { type Answer, FAREWELL, GREETING, type Operation, readAnswer, readGreeting, request } from "./protocol.js";
import type { Settings } from "./settings.js";
import { heed, type Occasion } from "./verdict.js";

/** Calls to a child, one after the other. After a child has failed, the next call starts another. */
export class Connection {
  readonly settings: Settings;
  readonly #warn: (warning: ElektraError) => void;
  #child: Child | undefined;
  #operations: readonly Operation[] = [];
  #queue: Promise<unknown> = Promise.resolve();

  constructor(settings: Settings, warn: (warning: ElektraError) => void) {
    this.settings = settings;
    this.#warn = warn;
  }

  get isRunning(): boolean {
    return this.#child?.isRunning === true;
  }

  async open(): Promise<void> {
    await this.#enqueue(() => this.#running());
  }

  /** The answer as it is. Undefined if the child lacks the operation. */
  ask(operation: Operation, parent: Key, keys: KeySet): Promise<Answer | undefined> {
    return this.#enqueue(async () => this.#exchange(await this.#running(), operation, parent, keys));
  }

  /** The keys that the child returns. Throws its error. */
  async call(operation: Operation, parent: Key, keys: KeySet, occasion: Occasion): Promise<KeySet | undefined> {
    const answer = await this.ask(operation, parent, keys);
    if (answer) heed(answer, this.settings, { warn: occasion.warn, source: occasion.source, keys });
    return answer?.keys;
  }

  close(): Promise<void> {
    return this.#enqueue(async () => {
      const child = this.#child;
      try {
        if (child?.isRunning) await this.#notify(child, "close");
      } finally {
        await child?.stop(FAREWELL);
      }
    });
  }

  #enqueue<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #running(): Promise<Child> {
    if (this.#child?.isRunning) return this.#child;
    const child = new Child(this.settings);
    try {
      this.#operations = await child.ask(GREETING, readGreeting());
      await this.#notify(child, "open", this.settings.config);
    } catch (error) {
      await child.stop(FAREWELL);
      throw error;
    }
    return (this.#child = child);
  }

  async #notify(child: Child, operation: "open" | "close", config?: KeySet): Promise<void> {
    const answer = await this.#exchange(child, operation, new Key("/"), config);
    if (answer) heed(answer, this.settings, { warn: this.#warn, keys: config });
  }

  async #exchange(child: Child, operation: Operation, parent: Key, keys?: KeySet): Promise<Answer | undefined> {
    if (!this.#operations.includes(operation)) return undefined;
    return child.ask(request(operation, parent, keys), readAnswer(operation));
  }
}

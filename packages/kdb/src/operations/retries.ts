import { ConflictError } from "@elektra/core";

const PATIENCE_MS = 60_000;
/** An update may be part of the one whose turn it is, so nobody waits for that longer than this. */
const LONGEST_TURN_MS = 1000;

/** Repeats the updates of one handle after conflicts. Those that have had one take turns, ahead of new ones. */
export class Retries {
  #lastTurn: Promise<void> | undefined;

  /** Repeats after each conflict of the step that `prepare` returns. */
  async untilStored<T>(prepare: (attempt: number) => Promise<() => Promise<T>>): Promise<T> {
    const deadline = Date.now() + PATIENCE_MS;
    for (let attempt = 0; ; attempt++) {
      const endTurn = attempt > 0 || this.#lastTurn ? await this.#takeTurn() : undefined;
      try {
        const store = await prepare(attempt);
        try {
          return await store();
        } catch (error) {
          if (!(error instanceof ConflictError) || error.locked || Date.now() > deadline) throw error;
        }
      } finally {
        endTurn?.();
      }
      // Random pauses keep racing processes from colliding again.
      await new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(2 ** attempt, 100)));
    }
  }

  async #takeTurn(): Promise<() => void> {
    const before = this.#lastTurn;
    let end = (): void => undefined;
    const turn = (this.#lastTurn = new Promise((resolve) => (end = resolve)));
    await before;
    const finish = (): void => {
      clearTimeout(timer);
      if (this.#lastTurn === turn) this.#lastTurn = undefined;
      end();
    };
    const timer = setTimeout(finish, LONGEST_TURN_MS);
    return finish;
  }
}

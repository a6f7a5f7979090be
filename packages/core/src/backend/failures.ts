import { ConflictError, ElektraError, ErrorCode } from "@elektra/core";

/** The errors of one store. Each names its address. */
export class StoreFailures {
  readonly #place: { readonly module: string; readonly file: string };

  constructor(module: string, location: string) {
    this.#place = { module, file: location };
  }

  /** Any other error. */
  of(code: ErrorCode, reason: string, key?: string): ElektraError {
    return new ElektraError(code, reason, { ...this.#place, key });
  }

  /** The base of a write is not current. */
  conflict(): ConflictError {
    const reason = "Another writer has changed the keys since they were read. Get them again and repeat the change";
    return new ConflictError(reason, this.#place);
  }

  /** Another writer did not let go in time. */
  locked(): ConflictError {
    const reason = "Another writer has held its lock for longer than the mountpoint's timeout. Try again later";
    return new ConflictError(reason, { ...this.#place, locked: true });
  }

  /** The answer to a commit was lost. Never a conflict, because an update would then apply its change a second time. */
  undecided(why: string): ElektraError {
    const reason =
      "The answer to a commit was lost, and whether it took effect is not known. " +
      `Read the keys before you repeat the change. ${why.replace(/\n.*/s, "")}`;
    return this.of(ErrorCode.Resource, reason);
  }

  /** The server has a later layout than the plugin knows. */
  newer(found: number, known: number): ElektraError {
    const reason = `The keys are stored in layout ${found}, but this plugin knows layout ${known}. Update Elektra`;
    return this.of(ErrorCode.Installation, reason);
  }
}

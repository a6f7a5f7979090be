import { ElektraError, ErrorCode, Key, type KeyName, KeySet } from "@elektra/core";
import type { Session } from "../session.js";

/** The one key and the one key set that kdb shell works on. */
export class Workbench {
  key: Key = new Key("/");
  readonly keys: KeySet = new KeySet();
  readonly #session: Session;
  /** What each get returned, the latest last. A set is judged against the one that its keys came from. */
  readonly #readings: { parent: KeyName; keys: KeySet }[] = [];

  constructor(session: Session) {
    this.#session = session;
  }

  /** Replaces the keys below `parent` by those of the database. */
  async get(parent: KeyName): Promise<void> {
    const keys = await this.#session.database.get({ parents: [parent] });
    this.#readings.push({ parent, keys });
    this.keys.cut(parent);
    this.keys.append(Array.from(keys.below(parent), (key) => key.dup()));
  }

  /** Tells whether anything was written. */
  async set(parent: KeyName): Promise<boolean> {
    const keys = this.#readings.findLast((reading) => reading.parent.contains(parent))?.keys;
    if (!keys) {
      const reason = `${parent.toString()} has not been read. Use kdbGet first`;
      throw new ElektraError(ErrorCode.Interface, reason, { module: "kdb", key: parent.toString() });
    }
    keys.cut(parent);
    keys.append(Array.from(this.keys.below(parent), (key) => key.dup()));
    return (await this.#session.database.set(keys, { parents: [parent] })).length > 0;
  }
}

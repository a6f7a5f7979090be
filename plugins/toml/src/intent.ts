import type { Key, KeyChange } from "@elektra/core";

/**
 * What the caller did to the keys. A difference from the file does not tell: a key set that is used for a second set
 * still has the orders and comments that it was read with, and a key that replaces another has none at all.
 */
export class Intent {
  readonly #changes: ReadonlyMap<string, KeyChange>;

  constructor(requested: readonly KeyChange[]) {
    this.#changes = new Map(requested.map((change) => [change.name.toString(), change]));
  }

  touches(key: Key): boolean {
    return this.#changes.has(key.name.toString());
  }

  /** The key as the caller had it before the change. */
  before(key: Key): Key | undefined {
    return this.#changes.get(key.name.toString())?.before;
  }

  /** Whether the caller changed the key that was read, and did not put another in its place. */
  isEdited(key: Key): boolean {
    const before = this.before(key);
    if (!before) return false;
    const [old, current] = [before.origin, key.origin];
    return old?.file === current?.file && old?.line === current?.line && old?.column === current?.column;
  }

  /** Whether the key was read somewhere else. Its layout is then a suggestion, and no demand. */
  isCopied(key: Key): boolean {
    return key.origin?.line !== undefined && this.touches(key) && !this.isEdited(key);
  }

  /** Whether the caller set or removed this metadata. */
  changes(key: Key, entry: string): boolean {
    return this.touches(key) && this.before(key)?.getMeta(entry) !== key.getMeta(entry);
  }

  /** Whether the caller did so on purpose. */
  demands(key: Key, entry: string): boolean {
    return this.changes(key, entry) && !this.isCopied(key) && (key.getMeta(entry) !== undefined || this.isEdited(key));
  }

  keepsValue(key: Key): boolean {
    const change = this.#changes.get(key.name.toString());
    return !change || change.before?.value === change.after?.value;
  }
}

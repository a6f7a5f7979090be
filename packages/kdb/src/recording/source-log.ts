import { Key, type KeyChange, KeyName, type KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { isMove, isSameState, revertKey } from "./key-states.js";
import type { Patch } from "./patch.js";

export const LOG_ROOT = KeyName.parse("user:/elektra/record/log");

const STATES = ["before", "after"] as const;

export function isSecretChange({ before, after }: KeyChange): boolean {
  return [before, after].some((key) => key && isSecret(key));
}

/**
 * The part of the log's keys that is about one source. `MOUNTPOINT/LOCATION` holds its patch, and `before/NAME` and
 * `after/NAME` below that are the first and the last state of each key.
 */
export class SourceLog {
  readonly mountpoint: KeyName;
  /** Empty for a source that has none. One mountpoint may have several, as `dir:/` does. */
  readonly location: string;
  readonly #keys: KeySet;
  readonly #root: KeyName;

  constructor(keys: KeySet, mountpoint: KeyName, location = "") {
    this.mountpoint = mountpoint;
    this.location = location;
    this.#keys = keys;
    this.#root = LOG_ROOT.child(mountpoint.toString()).child(location);
  }

  static allIn(keys: KeySet): SourceLog[] {
    const depth = LOG_ROOT.parts.length;
    return Array.from(
      keys.filter(({ name }) => name.parts.length === depth + 2),
      ({ name }) => new SourceLog(keys, KeyName.parse(name.parts[depth] as string), name.baseName),
    );
  }

  /** The file did not exist before the recording. */
  get isCreated(): boolean {
    return this.#keys.lookup(this.#root)?.getMeta("created") !== undefined;
  }

  get patch(): Patch | undefined {
    const text = this.#keys.lookup(this.#root)?.text;
    return text ? (JSON.parse(text) as Patch) : undefined;
  }

  set patch(patch: Patch | undefined) {
    (this.#keys.lookup(this.#root) as Key).value = patch ? JSON.stringify(patch) : "";
  }

  begin(isAbsent: boolean): void {
    if (!this.#keys.lookup(this.#root)) this.#keys.append(new Key(this.#root, "", isAbsent ? { created: "1" } : {}));
  }

  changes(): KeyChange[] {
    const names = STATES.flatMap((state) =>
      [...this.#keys.below(this.#root.child(state))].map(({ name }) => name.baseName),
    );
    return Array.from(new Set(names), (name) => this.changeOf(KeyName.parse(name)));
  }

  /** Both states are undefined for a key that is not on record. */
  changeOf(name: KeyName): KeyChange {
    const [before, after] = STATES.map((state) => this.#keys.lookup(this.#nameOf(state, name))).map(
      // A copy would say that it came from the log's file.
      (key) => key && new Key(name, key.value, key.metaEntries()),
    );
    return { name, before, after };
  }

  /** Joins a change to what is on record for its key. */
  add(change: KeyChange): void {
    const known = this.changeOf(change.name);
    const isHidden = isSecretChange(known) || isSecretChange(change);
    let { before } = change;
    if (known.before ?? known.after) {
      // If someone changed the key in between, an undo must go back to their state and no further.
      const { key, isContested } = revertKey(known, before);
      if (isHidden || isSameState(known.after, before)) before = known.before;
      else if (!isContested) before = key;
    }
    const joined = { ...change, before };
    const hasMoved = isMove(joined) && [known, change].some((it) => isMove(it) && isSameState(it.before, it.after));
    this.forget(change.name);
    if (isHidden || hasMoved || !isSameState(before, change.after)) this.#put(joined, isHidden);
  }

  /** Marks a recorded key as secret, so that the recorder plugin drops its values. Tells whether it had any. */
  hide(name: KeyName): boolean {
    const known = this.changeOf(name);
    if (!(known.before ?? known.after) || isSecretChange(known)) return false;
    this.#put(known, true);
    return true;
  }

  forget(name: KeyName): void {
    for (const state of STATES) this.#keys.remove(this.#nameOf(state, name));
  }

  remove(): void {
    this.#keys.cut(this.#root);
  }

  /** Leaves the log if there is nothing to undo. */
  tidy(): void {
    if (this.#keys.below(this.#root).size === 1 && !this.patch?.splices.length) this.remove();
  }

  #put(change: KeyChange, isHidden: boolean): void {
    for (const state of STATES) {
      const key = change[state]?.withName(this.#nameOf(state, change.name));
      if (key) this.#keys.append(isHidden ? key.setMeta("secret", "1") : key);
    }
  }

  #nameOf(state: (typeof STATES)[number], name: KeyName): KeyName {
    return this.#root.child(state).child(name.toString());
  }
}

import { KeyName } from "../names/key-name.js";
import { PREFIXES } from "../names/namespace.js";
import type { Key } from "./key.js";
import { applyChanges, namespacesOf, positionOf } from "./sorted-keys.js";

/**
 * The data structure behind a key set: a sorted array that copies share, changes that wait until the order is needed,
 * and a hash index that is built once lookups have become frequent enough to pay for it.
 */
export class KeyStore {
  #sorted: Key[];
  #shared: boolean;
  /** By canonical name. A name in place of a key is a removal. */
  #pending: Map<string, Key | KeyName> | undefined;
  #index: Map<string, Key> | undefined;
  /** The outcome of cascading lookups that no specification directs, since the last change. */
  #resolved: Map<string, Key> | undefined;
  /** The prefix of each namespace in the index, which spares most probes of a cascading lookup. */
  #prefixes: Set<string> | undefined;
  #hasRemovals = false;
  #searches = 0;

  constructor(sorted?: readonly Key[]) {
    this.#sorted = (sorted ?? []) as Key[];
    this.#shared = sorted !== undefined;
  }

  get isEmpty(): boolean {
    return this.#sorted.length === 0 && this.#pending === undefined;
  }

  /** Whether `find` takes any string. Otherwise it takes valid names only. */
  get isIndexed(): boolean {
    return this.#index !== undefined;
  }

  /** The keys in order, valid until the next change. */
  sorted(): readonly Key[] {
    if (this.#pending) {
      const pending = this.#pending;
      const earlier = this.#sorted.length;
      this.#pending = undefined;
      // Keys that were added in bulk are in a hash table already, which only lacks the few before them.
      const isIndex = !this.#index && !this.#hasRemovals && pending.size > 1000 + 16 * earlier;
      const kept = isIndex ? this.#sorted.filter(({ name }) => !pending.has(name.toString())) : [];
      this.#sorted = applyChanges(this.#owned(), [...pending.values()]);
      this.#hasRemovals = false;
      if (isIndex) this.#useIndex(pending as Map<string, Key>, kept);
    }
    return this.#sorted;
  }

  /** The keys in order, as an array that later changes leave alone. */
  share(): readonly Key[] {
    const sorted = this.sorted();
    this.#shared = true;
    return sorted;
  }

  /** The key whose canonical name is `prefix` followed by `rest`. */
  find(rest: string, prefix = ""): Key | undefined {
    if (this.#index) {
      return prefix === "" || this.#prefixes?.has(prefix) ? this.#index.get(prefix + rest) : undefined;
    }
    const text = prefix + rest;
    if (++this.#searches > 16 + this.#sorted.length / 16) {
      const keys = this.sorted();
      if (!this.isIndexed) this.#useIndex(new Map(), keys);
      return this.find(text);
    }
    const waiting = this.#pending?.get(text);
    if (waiting) return waiting instanceof KeyName ? undefined : waiting;
    if (this.#sorted.length <= 16) return this.#sorted.find((key) => key.name.toString() === text);
    const key = this.#sorted[positionOf(this.#sorted, KeyName.parse(text))];
    return key?.name.toString() === text ? key : undefined;
  }

  /** What a cascading name stood for, if that was remembered and nothing has been added or removed since. */
  recall(path: string): Key | undefined {
    return this.#resolved?.get(path);
  }

  /** A specification's metadata can change in place, so a lookup that one directs is not remembered. */
  remember(path: string, key: Key): void {
    if (this.#index && !this.find(path, "spec:")) (this.#resolved ??= new Map()).set(path, key);
  }

  put(key: Key): void {
    this.#resolved = undefined;
    const last = this.#sorted[this.#sorted.length - 1];
    if (this.#pending === undefined && (last === undefined || last.name.compare(key.name) < 0)) this.#owned().push(key);
    else (this.#pending ??= new Map()).set(key.name.toString(), key);
    this.#index?.set(key.name.toString(), key);
    this.#prefixes?.add(PREFIXES[key.name.namespace]);
  }

  delete(name: KeyName): void {
    (this.#pending ??= new Map()).set(name.toString(), name);
    this.#hasRemovals = true;
    this.#forget(name);
  }

  /** Removes a run of the sorted keys. */
  deleteRange(start: number, end: number): void {
    if (start === end) return;
    for (const key of this.#owned().splice(start, end - start)) this.#forget(key.name);
  }

  #forget(name: KeyName): void {
    this.#resolved = undefined;
    this.#index?.delete(name.toString());
  }

  #useIndex(index: Map<string, Key>, lacking: readonly Key[]): void {
    for (const key of lacking) index.set(key.name.toString(), key);
    this.#index = index;
    this.#prefixes = new Set(namespacesOf(this.#sorted).map((namespace) => PREFIXES[namespace]));
  }

  #owned(): Key[] {
    if (this.#shared) this.#sorted = this.#sorted.slice();
    this.#shared = false;
    return this.#sorted;
  }
}

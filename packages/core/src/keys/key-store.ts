import { KeyName } from "../names/key-name.js";
import type { Key } from "./key.js";
import { applyChanges, positionOf } from "./sorted-keys.js";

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
  /** The first two letters of each namespace in the index, which spares most probes of a cascading lookup. */
  #prefixes = new Set<number>();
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
      this.#sorted = applyChanges(this.#owned(), [...this.#pending.values()]);
      this.#pending = undefined;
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
      return prefix === "" || this.#prefixes.has(prefixCode(prefix)) ? this.#index.get(prefix + rest) : undefined;
    }
    const text = prefix + rest;
    if (++this.#searches > 16 + this.#sorted.length / 16) {
      this.#index = new Map();
      for (const key of this.sorted()) this.#addToIndex(this.#index, key);
      return this.#index.get(text);
    }
    const waiting = this.#pending?.get(text);
    if (waiting) return waiting instanceof KeyName ? undefined : waiting;
    const key = this.#sorted[positionOf(this.#sorted, KeyName.parse(text))];
    return key?.name.toString() === text ? key : undefined;
  }

  put(key: Key): void {
    const last = this.#sorted[this.#sorted.length - 1];
    if (this.#pending === undefined && (last === undefined || last.name.compare(key.name) < 0)) this.#owned().push(key);
    else (this.#pending ??= new Map()).set(key.name.toString(), key);
    if (this.#index) this.#addToIndex(this.#index, key);
  }

  delete(name: KeyName): void {
    (this.#pending ??= new Map()).set(name.toString(), name);
    this.#index?.delete(name.toString());
  }

  /** Removes a run of the sorted keys. */
  deleteRange(start: number, end: number): void {
    if (start === end) return;
    for (const key of this.#owned().splice(start, end - start)) this.#index?.delete(key.name.toString());
  }

  #addToIndex(index: Map<string, Key>, key: Key): void {
    const text = key.name.toString();
    index.set(text, key);
    this.#prefixes.add(prefixCode(text));
  }

  #owned(): Key[] {
    if (this.#shared) this.#sorted = this.#sorted.slice();
    this.#shared = false;
    return this.#sorted;
  }
}

function prefixCode(text: string): number {
  return (text.charCodeAt(0) << 8) | text.charCodeAt(1);
}

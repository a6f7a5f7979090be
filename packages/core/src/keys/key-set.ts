import { ElektraError, ErrorCode } from "../errors.js";
import { KeyName } from "../names/key-name.js";
import { resolveCascading } from "./cascade.js";
import { Key } from "./key.js";
import { KeyStore } from "./key-store.js";
import { keysBelow, positionOf, rangesOf } from "./sorted-keys.js";

/** Keys, unique by name and sorted. It holds the very keys that it is given, and a key may be in several sets. */
export class KeySet implements Iterable<Key> {
  #store = new KeyStore();
  /**
   * Present if the set stands on the sealed keys of a snapshot. Each is copied when it is first handed out,
   * and the sets derived from this one share those copies.
   */
  #copies: Map<Key, Key> | undefined;
  /** What the database read these keys from. */
  #basis: unknown;

  constructor(keys?: Iterable<Key>) {
    if (keys) this.append(keys);
  }

  /** The number of keys. */
  get size(): number {
    return this.#store.sorted().length;
  }

  /** Adds keys. Each replaces the key of its name, if there is one. */
  append(keys: Key | Iterable<Key>): this {
    if (keys instanceof Key) this.#add(keys);
    else if (keys instanceof KeySet && this.#store.isEmpty) {
      this.#store = new KeyStore(keys.#store.share());
      this.#copies = keys.#copies;
    } else for (const key of keys) this.#add(checked(key));
    return this;
  }

  /**
   * The key of that name. A cascading name (`/…`) obeys the `override/#`, `namespace/#`, `fallback/#` and `default`
   * of its `spec:/` key, and otherwise tries `proc`, `dir`, `user`, `system` and `default`.
   * The key made from `default` metadata is read-only and does not join the set.
   */
  lookup(name: string | KeyName): Key | undefined {
    // A string that is found as it stands is canonical, so a hit needs no parsing.
    const guess = typeof name === "string" && this.#store.isIndexed ? name : undefined;
    const hit = guess === undefined ? undefined : this.#resolve(guess);
    if (hit !== undefined) return hit;
    const canonical = KeyName.parse(name).toString();
    return canonical === guess ? undefined : this.#resolve(canonical);
  }

  /** Takes out the key that `lookup` finds, and returns it. */
  remove(name: string | KeyName): Key | undefined {
    const key = this.lookup(name);
    if (!key || !this.#store.find(key.name.toString())) return undefined;
    this.#store.delete(key.name);
    return key;
  }

  /** The keys at and below `parent`; for a cascading parent, those of every namespace. */
  below(parent: string | KeyName): KeySet {
    const all = this.#store.sorted();
    const keys = keysBelow(all, KeyName.parse(parent));
    return KeySet.over(keys === all ? this.#store.share() : keys, this.#copies);
  }

  /** The keys that pass a test, which must only look at them. For a few keys of many, it is quicker than iterating. */
  filter(test: (key: Key) => boolean): KeySet {
    return KeySet.over(
      this.peek().filter((key) => test(key)),
      this.#copies,
    );
  }

  /** Takes out the keys that `below` finds, and returns them. */
  cut(parent: string | KeyName): KeySet {
    const taken = this.below(parent);
    const ranges = rangesOf(this.#store.sorted(), KeyName.parse(parent));
    for (const [start, end] of ranges.reverse()) this.#store.deleteRange(start, end);
    return taken;
  }

  /** The key at a position in the order. A negative position counts from the end. */
  at(position: number): Key | undefined {
    const key = this.#store.sorted().at(position);
    return key && handOut(key, this.#copies);
  }

  /** Another set of the same keys. It remembers, as this one does, what the database read them from. */
  dup(): KeySet {
    const copy = new KeySet(this);
    copy.#basis = this.#basis;
    return copy;
  }

  /** The keys that the set has now, in order. The set may be changed along the way. */
  [Symbol.iterator](): Iterator<Key> {
    const keys = this.#store.share();
    return this.#copies ? handOutAll(keys, this.#copies) : keys.values();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): Key[] {
    return [...this];
  }

  /** @internal */
  static over(sorted: readonly Key[], copies?: Map<Key, Key>): KeySet {
    const keys = new KeySet();
    keys.#store = new KeyStore(sorted);
    keys.#copies = copies;
    return keys;
  }

  /**
   * The keys in order, without copying those that nobody has asked for.
   * @internal
   */
  peek(): readonly Key[] {
    const copies = this.#copies;
    const keys = this.#store.share();
    if (!copies?.size) return keys;
    if (copies.size > keys.length / 64) return keys.map((key) => copies.get(key) ?? key);
    const current = keys.slice();
    for (const [key, copy] of copies) {
      const at = positionOf(keys, key.name);
      if (keys[at] === key) current[at] = copy;
    }
    return current;
  }

  /** @internal */
  get basis(): unknown {
    return this.#basis;
  }

  /** @internal */
  set basis(basis: unknown) {
    this.#basis = basis;
  }

  #add(key: Key): void {
    // Left sealed, it would be taken for the snapshot's key, whose copy may have been changed.
    this.#store.put(this.#copies && key.sealed ? key.dup() : key);
  }

  #resolve(name: string): Key | undefined {
    return name.charCodeAt(0) === 0x2f ? (this.#store.recall(name) ?? this.#cascade(name)) : this.#find(name);
  }

  #cascade(path: string): Key | undefined {
    const key = resolveCascading(path, (rest, prefix) => this.#find(rest, prefix));
    if (key) this.#store.remember(path, key);
    return key;
  }

  #find(rest: string, prefix?: string): Key | undefined {
    const key = this.#store.find(rest, prefix);
    return key === undefined ? undefined : handOut(key, this.#copies);
  }
}

function handOut(key: Key, copies: Map<Key, Key> | undefined): Key {
  if (!copies || !key.sealed) return key;
  let copy = copies.get(key);
  if (!copy) copies.set(key, (copy = key.dup()));
  return copy;
}

function* handOutAll(keys: readonly Key[], copies: Map<Key, Key>): Iterator<Key> {
  for (const key of keys) yield handOut(key, copies);
}

function checked(key: unknown): Key {
  if (key instanceof Key) return key;
  const reason = `A key set holds instances of Key, not ${typeof key}s. Is more than one @elektra/core installed?`;
  throw new ElektraError(ErrorCode.Interface, reason, { module: "core" });
}

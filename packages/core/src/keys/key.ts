import { ElektraError, ErrorCode } from "../errors.js";
import { KeyName } from "../names/key-name.js";
import { type Inheritance, inheritance, NOTHING_SPECIFIED, ownTable, sourceOf } from "./inheritance.js";
import { KeySet } from "./key-set.js";
import {
  checkedValue,
  entriesOf,
  META_ROOT,
  type Metadata,
  metaName,
  metaTable,
  type MetaTable,
  NO_METADATA,
  sameTable,
  valueIn,
  withEntry,
} from "./metadata.js";
import type { Locator, Origin } from "./origin.js";

/** Text, bytes, or no value at all. */
export type KeyValue = string | Uint8Array | null;

/** A name that never changes, with a value and metadata that may. */
export class Key {
  /** It never changes; `withName` makes a copy. */
  readonly name: KeyName;
  // Ordinary properties, so that deep-equality assertions see them.
  private content: KeyValue;
  /** A key set from the moment that someone asks for `meta`, because they may change it. */
  private metadata: MetaTable | KeySet;
  #locator: Locator | undefined;
  #offset = 0;
  #inheritance: Inheritance | undefined;
  #sealed = false;

  constructor(name: string | KeyName, value: KeyValue = "", meta?: Metadata) {
    this.name = KeyName.parse(name);
    this.content = this.checked(value);
    this.metadata = meta === undefined ? NO_METADATA : metaTable(meta);
  }

  /** Text, bytes or null. */
  get value(): KeyValue {
    return this.content;
  }

  set value(value: KeyValue) {
    this.assertWritable();
    this.content = this.checked(value);
  }

  /** The value as a string: empty for null. Throws for bytes. */
  get text(): string {
    if (typeof this.content === "string") return this.content;
    if (this.content === null) return "";
    throw this.misuse("holds bytes, not text. Use its value instead");
  }

  /** Where the database read this key. Copies keep it; a key made in code has none. */
  get origin(): Origin | undefined {
    return this.#locator?.(this.#offset);
  }

  /** The metadata as keys in `meta:/`. Changing them changes this key. */
  get meta(): KeySet {
    if (this.metadata instanceof KeySet) return this.metadata;
    const keys = new KeySet(entriesOf(this.metadata).map(([name, value]) => new Key(META_ROOT.join(name), value)));
    if (!this.#sealed) this.metadata = keys;
    return keys;
  }

  /** The value of one metadata entry, such as `check/range`. */
  getMeta(name: string): string | undefined {
    if (this.metadata instanceof KeySet) return this.metadata.lookup(META_ROOT.join(metaName(name)))?.text;
    return this.metadata.length === 0 ? undefined : valueIn(this.metadata, metaName(name));
  }

  /** Sets one metadata entry, or removes it if `value` is null or undefined. */
  setMeta(name: string, value: string | null | undefined): this {
    this.assertWritable();
    const entry = metaName(name);
    const text = value === null || value === undefined ? undefined : checkedValue(name, value);
    if (!(this.metadata instanceof KeySet)) this.metadata = withEntry(this.metadata, entry, text);
    else if (text === undefined) this.metadata.remove(META_ROOT.join(entry));
    else this.metadata.append(new Key(META_ROOT.join(entry), text));
    return this;
  }

  /** The metadata as pairs, in order, with names as `getMeta` takes them. Cheaper than `meta`. */
  metaEntries(): [name: string, value: string][] {
    return entriesOf(this.table());
  }

  /** An independent copy. It shares the name, the text and the metadata until one of the two keys changes. */
  dup(): Key {
    return this.withName(this.name);
  }

  /** An independent copy under another name. */
  withName(name: string | KeyName): Key {
    // Bytes can be changed in place, so they are the one thing that copies cannot share.
    const copy = new Key(name, null);
    copy.content = this.content instanceof Uint8Array ? new Uint8Array(this.content) : this.content;
    copy.metadata = this.table();
    copy.#locator = this.#locator;
    copy.#offset = this.#offset;
    copy.#inheritance = this.#inheritance;
    return copy;
  }

  /** Whether name, value and metadata are the same. */
  equals(other: Key): boolean {
    return (
      (this.name === other.name || this.name.equals(other.name)) &&
      sameValue(this.content, other.content) &&
      sameTable(this.table(), other.table())
    );
  }

  /** @internal */
  get sealed(): boolean {
    return this.#sealed;
  }

  /**
   * Makes the key read-only for good, so that snapshots can share it. A key without an origin gets the one given.
   * @internal
   */
  seal(locator?: Locator, offset = 0): this {
    this.metadata = this.table();
    this.#sealed = true;
    if (this.#locator === undefined) {
      this.#locator = locator;
      this.#offset = offset;
    }
    return this;
  }

  /** @internal */
  locate(locator: Locator): this {
    this.#locator = locator;
    return this;
  }

  /** @internal */
  inherit(from: Key): void {
    this.assertWritable();
    this.#inheritance = inheritance(from.name, from.table(), this.table(), this.#inheritance);
    this.metadata = this.#inheritance.after;
  }

  /**
   * Gives readers another spelling of the value than the one that is stored.
   * @internal
   */
  normalize(normalized: KeyValue): void {
    const [table, previous, typed] = [this.table(), this.#inheritance, this.content];
    this.value = normalized;
    const { specified, name: from } = this;
    this.#inheritance = {
      from,
      entries: NO_METADATA,
      before: table,
      after: table,
      previous,
      specified,
      spelling: { typed, normalized },
    };
  }

  /**
   * The key from which a metadata entry is inherited.
   * @internal
   */
  inheritedFrom(name: string): KeyName | undefined {
    return this.#inheritance && sourceOf(name, this.table(), this.#inheritance);
  }

  /**
   * The name of the first metadata entry that passes a test.
   * @internal
   */
  findMeta(test: (name: string) => boolean): string | undefined {
    const table = this.table();
    for (let at = 0; at < table.length; at += 2) if (test(table[at] as string)) return table[at];
    return undefined;
  }

  /** @internal */
  get hasMetadata(): boolean {
    return this.metadata !== NO_METADATA;
  }

  /** @internal */
  get hasInherited(): boolean {
    return this.#inheritance !== undefined;
  }

  /**
   * Takes the other key's name and text in place of its own, where they are equal. That saves their memory, and makes
   * the next comparison immediate. Returns whether the names are equal.
   * @internal
   */
  shareWith(other: Key): boolean {
    if (!this.name.equals(other.name)) return false;
    (this as { name: KeyName }).name = other.name;
    if (this.content === other.content) this.content = other.content;
    return true;
  }

  /** @internal */
  get specified(): readonly string[] {
    return this.#inheritance?.specified ?? NOTHING_SPECIFIED;
  }

  /**
   * The sealed key without what it has inherited, and with its value as it was typed.
   * @internal
   */
  disinherited(): Key {
    if (!this.#inheritance) return this;
    const copy = this.dup();
    copy.metadata = ownTable(this.table(), this.#inheritance);
    copy.#inheritance = undefined;
    for (let step: Inheritance | undefined = this.#inheritance; step; step = step.previous)
      if (step.spelling && sameValue(copy.content, step.spelling.normalized)) copy.content = step.spelling.typed;
    return copy.seal();
  }

  private table(): MetaTable {
    if (!(this.metadata instanceof KeySet)) return this.metadata;
    return [...this.metadata].flatMap((entry) => [entry.name.relativeTo(META_ROOT), entry.text]);
  }

  private checked(value: unknown): KeyValue {
    if (typeof value === "string" || value === null || value instanceof Uint8Array) return value;
    throw this.misuse(`takes a string, a Uint8Array or null as its value, not ${typeof value}`);
  }

  private assertWritable(): void {
    if (!this.#sealed) return;
    const remedy = this.name.namespace === "default" ? "Add a key in user:/ or another namespace" : "Change its dup()";
    throw this.misuse(`is read-only. ${remedy} instead`);
  }

  private misuse(reason: string): ElektraError {
    const key = this.name.toString();
    return new ElektraError(ErrorCode.Interface, `${key} ${reason}`, { module: "core", key });
  }
}

export function sameValue(a: KeyValue, b: KeyValue): boolean {
  if (a === b) return true;
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return false;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

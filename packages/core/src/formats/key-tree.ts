import type { KeyChange } from "../keys/changes.js";
import type { Key } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";
import { type Range, rangeOf } from "../keys/sorted-keys.js";
import { arrayIndex } from "../names/array.js";
import type { KeyName } from "../names/key-name.js";
import type { WriteContext } from "./format.js";
import { MAX_DEPTH, MAX_GAP } from "./limits.js";
import type { Refuse } from "./write-file.js";

/** The keys at and below one name, as a tree. Branches are made on request, so an edit costs only its own path. */
export interface KeyTree {
  /** The name of this node, which need not be a key. */
  readonly name: KeyName;
  /** The key of exactly this name. */
  readonly key: Key | undefined;
  /** Whether any key is below it. */
  readonly hasChildren: boolean;
  /** Whether the key of exactly this name was added, changed or removed. */
  readonly keyChanged: boolean;
  /** The children at or below which a key was added, changed or removed, in order. */
  changedParts(): string[];
  /** The children at or below which there are keys, in order. */
  parts(): string[];
  /** The branch of one child. It has no key and no children if nothing is there. */
  child(part: string): KeyTree;
}

/** The tree of the keys that a format is to write. It refuses to go deeper than `MAX_DEPTH`. */
export function keyTree(keys: KeySet, { parent, changes, refuse }: WriteContext<unknown, unknown, unknown>): KeyTree {
  const sorted = keys.peek();
  return new Branch(parent, rangeOf(sorted, parent), changes, { sorted, refuse, rootDepth: parent.parts.length }, 0);
}

/** The index of a new element that follows `length` others. It refuses a name that is no element's, and a vast gap. */
export function elementIndex(
  name: KeyName,
  length: number,
  { refuse }: Pick<WriteContext<unknown, unknown>, "refuse">,
): number {
  const index =
    arrayIndex(name.baseName) ?? refuse(name, "is in an array, whose elements must be named #0, #1 and so on");
  if (index - length > MAX_GAP) refuse(name, `would leave a gap of more than ${MAX_GAP} elements in its array`);
  return index;
}

interface Shared {
  readonly sorted: readonly Key[];
  readonly refuse: Refuse;
  readonly rootDepth: number;
}

class Branch implements KeyTree {
  readonly name: KeyName;
  readonly key: Key | undefined;
  readonly hasChildren: boolean;
  readonly keyChanged: boolean;
  readonly #below: Range;
  readonly #changes: readonly KeyChange[];
  readonly #shared: Shared;
  readonly #level: number;
  #changesByPart: Map<string, KeyChange[]> | undefined;

  constructor(name: KeyName, [start, end]: Range, changes: readonly KeyChange[], shared: Shared, level: number) {
    if (level > MAX_DEPTH) shared.refuse(name, `is more than ${MAX_DEPTH} levels deep`);
    const first = start < end ? shared.sorted[start] : undefined;
    this.name = name;
    this.key = first?.name.equals(name) ? first : undefined;
    this.#below = [this.key ? start + 1 : start, end];
    this.hasChildren = this.#below[0] < end;
    this.keyChanged = changes[0]?.name.equals(name) ?? false;
    this.#changes = this.keyChanged ? changes.slice(1) : changes;
    this.#shared = shared;
    this.#level = level;
  }

  changedParts(): string[] {
    return [...this.#grouped().keys()];
  }

  parts(): string[] {
    const { sorted } = this.#shared;
    const parts: string[] = [];
    for (let [at] = this.#below; at < this.#below[1];) {
      const part = this.#partOf((sorted[at] as Key).name);
      parts.push(part);
      at = rangeOf(sorted, this.name.child(part), at)[1];
    }
    return parts;
  }

  child(part: string): KeyTree {
    const name = this.name.child(part);
    const changes = this.#grouped().get(part) ?? [];
    return new Branch(name, rangeOf(this.#shared.sorted, name), changes, this.#shared, this.#level + 1);
  }

  #partOf(name: KeyName): string {
    return name.parts[this.#shared.rootDepth + this.#level] as string;
  }

  #grouped(): Map<string, KeyChange[]> {
    if (this.#changesByPart) return this.#changesByPart;
    const groups = new Map<string, KeyChange[]>();
    for (const change of this.#changes) {
      const part = this.#partOf(change.name);
      const group = groups.get(part);
      if (group) group.push(change);
      else groups.set(part, [change]);
    }
    return (this.#changesByPart = groups);
  }
}

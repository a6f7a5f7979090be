import { MAX_DEPTH } from "@elektra/core/format";
import { TOO_DEEP } from "./events.js";
import type { Fail, Node } from "./syntax.js";

/** Aliases may stand for this many values, and ten more for each one that the file spells out. */
const FREE_EXPANSION = 500_000;

interface Anchored {
  node?: Node;
  /** The values in it and its levels, were all aliases written out. */
  size: number;
  height: number;
}

/** Resolves aliases while a file is parsed, and bounds what they stand for before anything is expanded. */
export class Anchors {
  readonly reused = new Set<string>();
  readonly #known = new Map<string, Anchored>();
  readonly #fail: Fail;
  readonly #limit: number;
  #written = 0;
  #expanded = 0;
  #deepest = 0;

  constructor(events: number, fail: Fail) {
    this.#fail = fail;
    this.#limit = FREE_EXPANSION + 10 * events;
  }

  startDocument(): void {
    this.#known.clear();
  }

  count(depth: number): void {
    this.#written++;
    if (depth > this.#deepest) this.#deepest = depth;
  }

  /** Gives the name to the node that `build` makes. */
  define(name: string, depth: number, build: () => Node): Node {
    if (this.#known.has(name)) this.reused.add(name);
    const anchored: Anchored = { size: 0, height: 0 };
    this.#known.set(name, anchored);
    const before = this.#written + this.#expanded;
    const deepest = this.#deepest;
    this.#deepest = depth;
    anchored.node = build();
    anchored.size = this.#written + this.#expanded - before;
    anchored.height = this.#deepest - depth;
    this.#deepest = Math.max(deepest, this.#deepest);
    return anchored.node;
  }

  resolve(name: string, depth: number, offset: number): Node {
    const fail: Fail = this.#fail;
    const { node, size, height } =
      this.#known.get(name) ??
      fail("No anchor of this name comes before this alias. Add one, or put text that starts with * in quotes", offset);
    if (!node) fail("This alias is inside the value that it stands for, which keys cannot express. Remove it", offset);
    if (depth + height > MAX_DEPTH) fail(TOO_DEEP, offset);
    this.#expanded += size;
    if (this.#expanded > this.#limit)
      fail(`The aliases of this file expand to more than ${this.#limit} values. Use fewer aliases of aliases`, offset);
    this.#deepest = Math.max(this.#deepest, depth + height);
    return node;
  }
}

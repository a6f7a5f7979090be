import { isDeepStrictEqual } from "node:util";
import { type Change, isKept, kept, type MapChange } from "./change.js";
import { membersByName, membersOf, mergeSources } from "./mapping.js";
import { type Node, resolved } from "./syntax.js";

/**
 * Tracks what becomes of anchored nodes. An anchor precedes its aliases, so whoever edits in the order of the text
 * knows at each alias whether it still stands for the right value.
 */
export class Sharing {
  /** Null for a node whose text is gone. */
  readonly #fates = new Map<Node, Change | null>();
  readonly #reused: ReadonlySet<string>;

  constructor(reusedAnchors: ReadonlySet<string>) {
    this.#reused = reusedAnchors;
  }

  get isUntouched(): boolean {
    return this.#fates.size === 0;
  }

  record(node: Node, fate: Change | null): void {
    if (node.properties?.anchor !== undefined) this.#fates.set(node, fate);
  }

  /** Whether the alias, left as it is, gives the value that is wanted in its place. */
  delivers(alias: Node, wanted: Change | undefined): boolean {
    return isDeepStrictEqual(this.#fates.get(resolved(alias)), wanted);
  }

  /** Whether the alias would mean the same further down in the file. */
  isPortable(alias: Node): boolean {
    return !this.#fates.has(resolved(alias)) && !this.#reused.has(alias.text);
  }

  /** The aliases that the `<<` members of a map can keep, because overrides can make up for what changed behind them. */
  followedSources(map: Node, merges: readonly Node[]): Set<Node> {
    // A pair has no room for overrides, and a map without members needs its `<<` to be a map at all.
    if (map.style === "pair" || membersOf(map).length === 0) return new Set();
    const sources = merges.flatMap((merge) =>
      merge.kind === "seq" && !merge.properties?.anchor ? merge.items : merge,
    );
    return new Set(
      sources.filter(({ target }) => {
        const fate = target && this.#fates.get(target);
        return fate?.kind === "map" && fate.old === target;
      }),
    );
  }

  /**
   * The members that a map with `<<` must spell out for its own to change as `wanted`, and in no other way. Undefined
   * if it would inherit one that it must not have, which no override can express.
   */
  overrides(map: Node, wanted: MapChange["members"], followed: ReadonlySet<Node>): Map<string, Change> | undefined {
    const sources = map.items.flatMap((item) => mergeSources(item) ?? []);
    const changes = sources.map((source) => {
      const fate = followed.has(source) ? this.#fates.get(resolved(source)) : undefined;
      return fate?.kind === "map" ? fate.members : new Map<string, Change | null>();
    });
    const overrides = new Map<string, Change>();
    const names = new Set([...wanted.keys(), ...changes.flatMap((members) => [...members.keys()])]);
    if (names.size === 0) return overrides;

    const own = new Set(map.items.filter((item) => !mergeSources(item)).map(({ name }) => name));
    const current = membersByName(map);
    const offered = sources.map((source) => membersByName(resolved(source)));
    const outcome = (name: string, members: Map<string, Node>, changed: MapChange["members"]): Change | null => {
      const node = members.get(name);
      return changed.has(name) || !node ? (changed.get(name) ?? null) : kept(resolved(node));
    };
    for (const name of names) {
      const goal = outcome(name, current, wanted);
      if (goal && own.has(name)) continue;
      const inherited = offered.map((members, at) => outcome(name, members, changes[at] ?? new Map())).find(Boolean);
      if (!goal && inherited) return undefined;
      if (goal && !isSame(goal, inherited ?? null)) overrides.set(name, goal);
    }
    return overrides;
  }
}

function isSame(a: Change, b: Change | null): boolean {
  return a.kind === "kept" ? isKept(b, a.old) : isDeepStrictEqual(a, b);
}

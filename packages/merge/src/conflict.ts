import type { Key, KeyName } from "@elektra/core";

/** One of the three versions of a merge. */
export type Side = "base" | "ours" | "theirs";

/** Changes of both sides that cannot both be kept. */
export interface Conflict {
  /** The name in the result of the key, or of the array. */
  readonly name: KeyName;
  /**
   * - `value`: the values differ, or one side removed the key that the other changed.
   * - `metadata`: the values agree or merge, but a piece of metadata does not.
   * - `array`: the sides changed the same elements, or put different ones in the same place.
   * - `layout`: the comments of the key, or the order of the keys below it. These never stay unresolved.
   */
  readonly kind: "value" | "metadata" | "array" | "layout";
  /** The key as that side has it, under its own name, or none. For an array, all keys of the contested elements. */
  readonly base: readonly Key[];
  /** The same of our side. */
  readonly ours: readonly Key[];
  /** The same of their side. */
  readonly theirs: readonly Key[];
}

/** Who wins a conflict. `preserve`, and a function that returns undefined, leave it unresolved. */
export type Strategy = "preserve" | "ours" | "theirs" | ((conflict: Conflict) => Side | undefined);

export type Sides<T> = Readonly<Record<Side, T>>;

export function mapSides<T, U>(sides: Sides<T>, map: (item: T) => U): Sides<U> {
  return { base: map(sides.base), ours: map(sides.ours), theirs: map(sides.theirs) };
}

/** The side that has the merged state of one thing, or undefined if both changed it differently. */
export function changedSide<T>({ base, ours, theirs }: Sides<T>): "ours" | "theirs" | undefined {
  if (theirs === base || theirs === ours) return "ours";
  return ours === base ? "theirs" : undefined;
}

/** Asks the strategy about each conflict, and keeps the record. */
export class Referee {
  readonly conflicts: Conflict[] = [];
  readonly resolved: (Conflict & { readonly winner: Side })[] = [];
  readonly #strategy: Strategy;

  constructor(strategy: Strategy) {
    this.#strategy = strategy;
  }

  /** An unresolved conflict keeps our side. */
  decide(conflict: Conflict): Side {
    const strategy = this.#strategy;
    const winner = typeof strategy === "function" ? strategy(conflict) : strategy === "preserve" ? undefined : strategy;
    if (winner === undefined) this.conflicts.push(conflict);
    else this.resolved.push({ ...conflict, winner });
    return winner ?? "ours";
  }

  /** Layout stops no merge, but what gave way is on record. */
  noteLayout(name: KeyName, sides: Sides<readonly Key[]>, winner: Side): void {
    this.resolved.push({ name, kind: "layout", ...sides, winner });
  }
}

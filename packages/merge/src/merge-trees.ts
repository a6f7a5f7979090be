import { arrayIndex, arrayPart, type Key, KeyName } from "@elektra/core";
import { changedSide, mapSides, type Referee, type Side, type Sides } from "./conflict.js";
import { mergeElements, type Slot, taken } from "./merge-elements.js";
import { mergeKey } from "./merge-key.js";
import type { Merged } from "./merge-order.js";
import { elementsOf, givenKeys, Numbering, type Tree } from "./tree.js";

/** Walks three trees together, and collects the keys of the result. */
export class TreeMerge {
  readonly merged: Merged[] = [];
  readonly #referee: Referee;
  readonly #numbering = new Numbering();

  constructor(referee: Referee) {
    this.#referee = referee;
  }

  walk(name: KeyName, trees: Slot, parts: readonly string[] = name.parts): void {
    if (isLeaf(trees.base) && isLeaf(trees.ours) && isLeaf(trees.theirs))
      this.#add(
        name,
        mapSides(trees, (tree) => tree?.entry),
      );
    else this.#walkBranch(name, trees, parts);
  }

  #add(name: KeyName, from: Merged["from"]): Key | undefined {
    const key = mergeKey(name, from, this.#referee);
    if (key) this.merged.push({ key, from });
    return key;
  }

  #walkBranch(name: KeyName, trees: Slot, parts: readonly string[]): void {
    const marks = mapSides(trees, (tree) => tree?.entry?.own.getMeta("array"));
    const indexed = mapSides(trees, elementsOf);
    const lists = mapSides(indexed, (elements) => elements.map(({ tree }) => tree));
    const lengths = mapSides(indexed, (elements) => (elements.at(-1)?.index ?? -1) + 1);
    // Where there are gaps, the indexes are names that must stay.
    const isList = (["base", "ours", "theirs"] as const).every((side) => lengths[side] === lists[side].length);
    const decide = (contested: Sides<readonly Key[]>): Side =>
      this.#referee.decide({ name, kind: "array", ...contested });

    let from = mapSides(trees, (tree) => tree?.entry);
    let slots: Slot[] = [];
    if (isList && this.#isRemovedAndChanged(marks, lists)) {
      const winner = decide(mapSides(trees, keysOfArray));
      from = { base: undefined, ours: from[winner], theirs: undefined };
      slots = taken(lists[winner]);
    } else if (isList && lengths.ours + lengths.theirs > 0) {
      slots = mergeElements(lists, {
        numbering: this.#numbering,
        isDeclared: (marks.base ?? marks.ours ?? marks.theirs) !== undefined,
        decide: (contested) => decide(mapSides(contested, (list) => list.flatMap(givenKeys))),
      });
    }
    const key = this.#add(name, from);

    const children = new Map(slots.map((slot, index) => [arrayPart(index), slot]));
    for (const part of [trees.ours, trees.theirs].flatMap((tree) => [...(tree?.children.keys() ?? [])])) {
      if (!children.has(part) && !(isList && arrayIndex(part) !== undefined))
        children.set(
          part,
          mapSides(trees, (tree) => tree?.children.get(part)),
        );
    }
    let length = 0;
    for (const [part, slot] of children) {
      const count = this.merged.length;
      const path = [...parts, part];
      this.walk(childName(name, path), slot, path);
      if (this.merged.length > count) length = Math.max(length, (arrayIndex(part) ?? -1) + 1);
    }

    if (from.ours && from.theirs) key?.setMeta("array", mergeMark(marks, lengths, length));
  }

  /** One side did away with the array itself, so the other's new elements would have none to be in. */
  #isRemovedAndChanged(marks: Sides<string | undefined>, lists: Sides<readonly Tree[]>): boolean {
    if (marks.base === undefined) return false;
    const isGone = (side: Side): boolean => marks[side] === undefined && lists[side].length === 0;
    if (isGone("ours") === isGone("theirs")) return false;
    const print = (side: Side): string => lists[side].map(this.#numbering.numberOf).join();
    return print(isGone("ours") ? "theirs" : "ours") !== print("base");
  }
}

function isLeaf(tree: Tree | undefined): boolean {
  return !tree || (tree.children.size === 0 && tree.entry?.own.getMeta("array") === undefined);
}

function keysOfArray(tree: Tree | undefined): Key[] {
  return [...(tree?.entry ? [tree.entry.given] : []), ...elementsOf(tree).flatMap(({ tree }) => givenKeys(tree))];
}

/** The `array` metadata names the last element, so it is worked out anew unless a side has it for this length. */
function mergeMark(marks: Sides<string | undefined>, lengths: Sides<number>, length: number): string | undefined {
  const side = changedSide(marks);
  if (side ? marks[side] === undefined : marks.ours === undefined || marks.theirs === undefined) return undefined;
  const fits = (each: Side): boolean => side !== undefined && marks[each] === marks[side] && lengths[each] === length;
  if (side && (fits("ours") || fits("theirs"))) return marks[side];
  return length === 0 ? "" : arrayPart(length - 1);
}

/** No name has one empty part alone, though longer ones start with it. The root stands in for it on the way down. */
function childName(parent: KeyName, parts: readonly string[]): KeyName {
  if (parts[0] !== "") return parent.child(parts.at(-1) as string);
  return parts.length === 1 ? parent : KeyName.of(parent.namespace, parts);
}

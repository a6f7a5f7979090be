import { arrayIndex, type Key, type Namespace } from "@elektra/core";
import { meaningPrint } from "./metadata.js";
import type { Entry } from "./version.js";

/** The keys of one version at and below one name. */
export interface Tree {
  entry?: Entry;
  readonly children: Map<string, Tree>;
}

/** One tree for each namespace, starting `depth` parts down. Children are in the order of their names. */
export function treesOf(entries: readonly Entry[], depth: number): Map<Namespace, Tree> {
  const trees = new Map<Namespace, Tree>();
  for (const entry of entries) {
    let tree = branchOf(trees, entry.name.namespace);
    for (const part of entry.name.parts.slice(depth)) tree = branchOf(tree.children, part);
    tree.entry = entry;
  }
  return trees;
}

function branchOf<Part>(branches: Map<Part, Tree>, part: Part): Tree {
  let branch = branches.get(part);
  if (!branch) branches.set(part, (branch = { children: new Map() }));
  return branch;
}

/** The children that are named like elements, with their indexes. */
export function elementsOf(tree: Tree | undefined): { index: number; tree: Tree }[] {
  return [...(tree?.children ?? [])].flatMap(([part, child]) => {
    const index = arrayIndex(part);
    return index === undefined ? [] : [{ index, tree: child }];
  });
}

export function givenKeys({ entry, children }: Tree): Key[] {
  return [...(entry ? [entry.given] : []), ...[...children.values()].flatMap(givenKeys)];
}

/** One line for each key below the top, which tells its path and what it means. */
export function membersOf({ children }: Tree, path: readonly string[] = []): string[] {
  return [...children].flatMap(([part, child]) => [
    ...(child.entry ? [JSON.stringify([...path, part]) + meaningPrint(child.entry.own)] : []),
    ...membersOf(child, [...path, part]),
  ]);
}

/** Numbers trees, so that those with the same keys have the same number, whatever their layout. */
export class Numbering {
  readonly #byPrint = new Map<string, number>();
  readonly #byTree = new Map<Tree, number>();

  readonly numberOf = (tree: Tree): number => {
    let number = this.#byTree.get(tree);
    if (number !== undefined) return number;
    const children = Array.from(tree.children, ([part, child]) => [part, this.numberOf(child)]);
    const print = JSON.stringify(children) + meaningPrint(tree.entry?.own);
    number = this.#byPrint.get(print) ?? this.#byPrint.size;
    this.#byPrint.set(print, number);
    this.#byTree.set(tree, number);
    return number;
  };
}

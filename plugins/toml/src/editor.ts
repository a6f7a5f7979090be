import { arrayIndex, type Key } from "@elektra/core";
import { DIRECTORY_VALUE, type KeyTree } from "@elektra/core/format";
import type { Placements } from "./placements.js";
import type { Renderer } from "./render.js";
import { scalarAt, spell } from "./scalars.js";
import {
  hasValue,
  isPresent,
  newElements,
  requireTable,
  type Setting,
  settleContainer,
  settleMember,
  settleScalar,
  shapeOf,
} from "./shape.js";
import { deletion, insertion } from "./spacing.js";
import type { Splices } from "./splices.js";
import { isArray, isScalar, type Item, itemOf, type Node, ownValue } from "./syntax.js";
import type { Target } from "./target.js";

export interface Tools {
  readonly text: string;
  readonly target: Target;
  readonly renderer: Renderer;
  readonly placements: Placements;
  readonly splices: Splices;
}

/** Follows the changed keys down through the old file, and notes what is to be replaced, removed and added. */
export class Editor {
  /** The indices of the elements that were removed, in order, by the name of their array. */
  readonly gaps: Map<string, number[]> = new Map();
  /** Whether nothing but scalars changed, each in its place. */
  keepsStructure = true;
  readonly #tools: Tools;

  constructor(tools: Tools) {
    this.#tools = tools;
  }

  updateTable(node: Node, tree: KeyTree, setting: Setting): void {
    const { target, renderer, placements, splices } = this.#tools;
    const { key } = tree;
    if (tree.keyChanged) {
      this.keepsStructure = false;
      const own = ownValue(node);
      if (!hasValue(key)) {
        settleContainer(tree, placements.kindOf(node), target);
        if (own) splices.remove(own);
      } else if (own) this.#updateScalar(own, key, placements.kindOf(node));
      else {
        if (!node.item) renderer.oweComments(tree, undefined);
        renderer.ownMember(key, undefined, placements.kindOf(node), placements.bodyOf(node));
      }
      if (!key && node.kind === "simpletable") splices.removeHeaderIfUnused(node);
    }
    for (const part of tree.changedParts()) {
      const child = tree.child(part);
      const old = node.children.get(part);
      if (old && isPresent(child) && this.#update(old, child, setting)) continue;
      this.keepsStructure = false;
      if (old) splices.remove(old);
      if (settleMember(child, target)) renderer.member(child, old, placements.bodyOf(node));
    }
  }

  /** False if the branch cannot stay where it is. */
  #update(node: Node, tree: KeyTree, setting: Setting): boolean {
    const { target, renderer, placements, splices } = this.#tools;
    const shape = shapeOf(tree, node, setting, target);
    if (shape === "scalar" && isScalar(node)) {
      this.#updateScalar(node, tree.key as Key);
      return true;
    }
    if (shape === node.kind && !this.#isReorderedInline(node, tree)) {
      if (isArray(shape)) this.#updateArray(node, tree);
      else this.updateTable(node, tree, shape === "inlinetable" ? shape : setting);
      return true;
    }

    this.keepsStructure = false;
    if (shape === "simpletable" && node.kind === "implicit") {
      placements.giveHeader(node);
      renderer.oweComments(tree, node);
      this.updateTable(node, tree, setting);
    } else if (node.item?.host && (shape === "scalar" || shape === "array" || shape === "inlinetable")) {
      splices.replace(node, renderer.value(tree, node, shape, placements.styledLike(node.item)));
    } else if (shape === "dotted" && isScalar(node) && hasValue(tree.key)) this.#growDotted(node, tree);
    else if (shape === "scalar" && node.kind === "dotted" && ownValue(node)) this.#shrinkDotted(node, tree.key as Key);
    else return false;
    return true;
  }

  #updateScalar(node: Node, key: Key, table?: Node["kind"]): void {
    const { text, target, splices } = this.#tools;
    const spelling = spell(settleScalar(key, { old: scalarAt(text, node) }, target, table));
    if (spelling !== text.slice(node.start, node.end)) splices.replace(node, spelling);
  }

  /** A value gets children, and keeps its line. */
  #growDotted(node: Node, tree: KeyTree): void {
    const { target, renderer, placements, splices } = this.#tools;
    this.#updateScalar(node, tree.key as Key);
    splices.add(insertion((node.item as Item).keyEnd, `.${DIRECTORY_VALUE}`));
    for (const child of tree.parts().map((part) => tree.child(part))) {
      if (settleMember(child, target)) renderer.member(child, undefined, placements.bodyOf(node));
    }
  }

  #shrinkDotted(node: Node, key: Key): void {
    const { splices } = this.#tools;
    const { node: own, prefixEnd, keyEnd } = itemOf(node) as Item;
    this.#updateScalar(own, key);
    splices.add(deletion(prefixEnd, keyEnd));
    for (const child of node.children.values()) if (child !== own) splices.remove(child);
  }

  #updateArray(node: Node, tree: KeyTree): void {
    const { target, renderer, placements, splices } = this.#tools;
    const gaps: number[] = [];
    const added: string[] = [];
    for (const part of tree.changedParts()) {
      const child = tree.child(part);
      const old = node.children.get(part);
      if (!old) added.push(part);
      else if (!isPresent(child)) {
        gaps.push(arrayIndex(part) as number);
        splices.remove(old);
      } else if (old.kind === "element") {
        requireTable(child, target);
        this.updateTable(old, child, "section");
      } else this.#update(old, child, "array");
    }
    if (gaps.length > 0) this.gaps.set(tree.name.toString(), gaps);
    if (!tree.keyChanged && gaps.length + added.length === 0) return;
    this.keepsStructure = false;
    settleContainer(tree, node.kind, target);
    if (added.length === 0) return;

    const body = placements.bodyOf(node);
    const last = node.items.at(-1)?.node;
    const kind =
      last && isScalar(last) && node.items.every((item) => item.node.kind === last.kind) ? last.kind : undefined;
    for (const child of newElements(tree, added, node.children.size, target)) {
      if (node.kind === "array") body.pairs.push({ text: renderer.element(child, undefined, body, kind), order: 0 });
      else body.sections.push({ text: renderer.section(child, undefined, "element", body), order: 0 });
    }
  }

  /** An inline table whose members get another order is written anew. */
  #isReorderedInline(node: Node, tree: KeyTree): boolean {
    if (node.kind !== "inlinetable") return false;
    const { intent } = this.#tools.target;
    const hasMoved = (table: Node, branch: KeyTree): boolean =>
      branch.changedParts().some((part) => {
        const child = branch.child(part);
        const old = table.children.get(part);
        if (old?.kind === "dotted") return hasMoved(old, child);
        return child.key?.getMeta("order") !== undefined && intent.demands(child.key, "order");
      });
    return hasMoved(node, tree);
  }
}

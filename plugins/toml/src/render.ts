import { Key, type KeyName } from "@elektra/core";
import { DIRECTORY_VALUE, type KeyTree } from "@elektra/core/format";
import { type Comments, commentsAt, commentsOf, isEmpty } from "./comments.js";
import { scalarAt, spell } from "./scalars.js";
import {
  hasValue,
  newElements,
  requireTable,
  type Shape,
  settleContainer,
  settleMember,
  settleScalar,
  shapeOf,
} from "./shape.js";
import { spellKey } from "./strings.js";
import type { PairStyle, SectionStyle } from "./style.js";
import { isScalar, type Item, itemOf, type Node, ownValue, type ScalarKind } from "./syntax.js";
import type { Target } from "./target.js";

/** New text, and its rank among the rest of the new text. */
export interface Piece {
  readonly text: string;
  readonly order: number;
}

/** Takes the new members of one table. */
export interface Body {
  /** The dotted key that leads to the table. */
  readonly path: readonly string[];
  /** The table's header. Undefined within brackets, where there can be none. */
  readonly header: readonly string[] | undefined;
  readonly pairStyle: PairStyle;
  readonly sectionStyle: SectionStyle;
  /** Without indentation and line end. */
  readonly pairs: Piece[];
  /** Whole lines. */
  readonly sections: Piece[];
}

export function orderOf(key: Key | undefined): number {
  const order = key?.getMeta("order") ?? "";
  return /^-?\d+$/.test(order) ? Number(order) : Number.MAX_SAFE_INTEGER;
}

export function inOrder(pieces: readonly Piece[]): string[] {
  return pieces.toSorted((a, b) => a.order - b.order).map(({ text }) => text);
}

/** Writes branches anew. `old` is what stood for a branch until now, whose types, spellings and comments it keeps. */
export class Renderer {
  /** The comments that the new text lacks. */
  readonly owed: { name: KeyName; comments: Comments }[] = [];
  /** The old items whose comments are among those. */
  readonly moved: Set<Item> = new Set();
  readonly #text: string;
  readonly #target: Target;

  constructor(text: string, target: Target) {
    this.#text = text;
    this.#target = target;
  }

  member(tree: KeyTree, old: Node | undefined, body: Body): void {
    const part = tree.name.baseName;
    const shape = shapeOf(tree, old, body.header ? "section" : "inlinetable", this.#target);
    const path = [...body.path, part];
    const header = body.header && [...body.header, part];
    const order = orderOf(tree.key);
    if (shape === "dotted" || shape === "implicit") {
      if (hasValue(tree.key)) this.oweComments(tree, old);
      this.#members(tree, old, "dotted", { ...body, path, header });
    } else if (shape === "simpletable") {
      body.sections.push({ text: this.section(tree, old, shape, { ...body, header }), order });
    } else if (shape === "tablearray") {
      settleContainer(tree, shape, this.#target);
      if (!tree.hasChildren) this.#target.expected.append(new Key(tree.name.child("#0")));
      const elements = newElements(tree, tree.hasChildren ? tree.parts() : ["#0"], 0, this.#target).map((child) =>
        this.section(child, old?.children.get(child.name.baseName), "element", { ...body, header }),
      );
      body.sections.push({ text: elements.join(""), order });
    } else {
      this.oweComments(tree, old);
      this.#pair(path, this.value(tree, old, shape, body), order, body);
    }
  }

  /** A header with all that is below it. */
  section(tree: KeyTree, old: Node | undefined, kind: "simpletable" | "element", outer: Body): string {
    if (kind === "element") requireTable(tree, this.#target);
    const { lead, pairs: pairStyle } = outer.sectionStyle;
    const body: Body = { ...outer, path: [], pairStyle, pairs: [], sections: [] };
    this.oweComments(tree, old);
    this.#members(tree, old, kind, body);
    const name = `[${spellKey(body.header ?? [])}]`;
    const lines = inOrder(body.pairs).map((pair) => `${pairStyle.indent}${pair}\n`);
    return `${lead}${kind === "element" ? `[${name}]` : name}\n${lines.join("")}${inOrder(body.sections).join("")}`;
  }

  /** An element of an array, whose other elements may all be of one kind. */
  element(tree: KeyTree, old: Node | undefined, outer: Body, kind?: ScalarKind): string {
    this.oweComments(tree, old);
    return this.value(tree, old, shapeOf(tree, old, "array", this.#target), outer, kind);
  }

  /** A scalar, an array or an inline table. */
  value(tree: KeyTree, old: Node | undefined, shape: Shape, outer: Body, kind?: ScalarKind): string {
    if (shape === "scalar") return this.#scalar(tree.key as Key, old, outer, undefined, kind);
    if (shape === "array") {
      settleContainer(tree, shape, this.#target);
      const elements = newElements(tree, tree.parts(), 0, this.#target);
      return `[${elements.map((child) => this.element(child, old?.children.get(child.name.baseName), outer)).join(", ")}]`;
    }
    const body: Body = {
      ...outer,
      path: [],
      header: undefined,
      pairStyle: { ...outer.pairStyle, width: 0 },
      pairs: [],
    };
    this.#members(tree, old, "inlinetable", body);
    return body.pairs.length === 0 ? "{ }" : `{ ${inOrder(body.pairs).join(", ")} }`;
  }

  /** The member that keeps the value of a table's own key. */
  ownMember(key: Key, old: Node | undefined, table: Node["kind"], body: Body): void {
    this.#pair([...body.path, DIRECTORY_VALUE], this.#scalar(key, old, body, table), orderOf(key), body);
  }

  oweComments({ name, key }: KeyTree, old: Node | undefined): void {
    const item = old && itemOf(old);
    const comments = item ? commentsAt(this.#text, item) : commentsOf(key);
    if (isEmpty(comments)) return;
    if (item) this.moved.add(item);
    this.owed.push({ name, comments });
  }

  #members(tree: KeyTree, old: Node | undefined, kind: Node["kind"], body: Body): void {
    if (hasValue(tree.key)) this.ownMember(tree.key, old, kind, body);
    else settleContainer(tree, kind, this.#target);
    for (const part of tree.parts()) {
      const child = tree.child(part);
      if (settleMember(child, this.#target)) this.member(child, old?.children.get(part), body);
    }
  }

  #scalar(key: Key, node: Node | undefined, body: Body, table?: Node["kind"], kind?: ScalarKind): string {
    const holder = node && (isScalar(node) ? node : ownValue(node));
    const model = { old: holder && scalarAt(this.#text, holder), kind, style: body.pairStyle.quotes };
    return spell(settleScalar(key, model, this.#target, table));
  }

  #pair(path: readonly string[], value: string, order: number, { pairs, pairStyle }: Body): void {
    pairs.push({ text: spellKey(path).padEnd(pairStyle.width) + pairStyle.equals + value, order });
  }
}

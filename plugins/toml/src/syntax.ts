import { DIRECTORY_VALUE } from "@elektra/core/format";

export type ScalarKind = "string" | "integer" | "float" | "boolean" | "datetime";

/**
 * An `element` is one table of a table array. A `dotted` table is made by dotted keys, and an `implicit` one by the
 * headers of tables below it.
 */
export type ContainerKind =
  "array" | "inlinetable" | "simpletable" | "tablearray" | "element" | "dotted" | "implicit" | "root";

/** A value or a table. */
export interface Node {
  kind: ScalarKind | ContainerKind;
  /** Its part of the key name. */
  readonly part: string;
  readonly parent: Node | undefined;
  readonly depth: number;
  /** A value's place. A table starts where it is first named. */
  start: number;
  end: number;
  /** A string's content, or another scalar's spelling. */
  text: string;
  /** By part, also in arrays. */
  children: Map<string, Node>;
  /** What stands directly below its header or between its brackets. */
  items: Item[];
  /** Where it is written. Tables without a header, and table arrays, have no one place. */
  item: Item | undefined;
  order: number | undefined;
  /** The last pair of a dotted table. */
  lastPair: Item | undefined;
  /** The last table at or below it that has a header. */
  lastSection: Node | undefined;
}

/** A header, a pair of key and value, or an element of an array. */
export interface Item {
  readonly node: Node;
  /** The table or array whose item it is. A header has none. */
  readonly host: Node | undefined;
  /** Where the comments and empty lines before it start. */
  readonly lead: number;
  readonly start: number;
  /** Where the key's last part but one ends, and where the key does. Both are `start` if there is none. */
  readonly prefixEnd: number;
  readonly keyEnd: number;
  end: number;
  /** Where the comma after it is, or -1. */
  comma: number;
}

export interface Document {
  /** Its last line has an end. */
  readonly text: string;
  /** The root's item is empty and at the end of the text, so it has the file's last comments before it. */
  readonly root: Node;
  /** The tables that have a header, in the order of the file. */
  readonly sections: readonly Node[];
  /** Where each comment starts. */
  readonly comments: readonly number[];
}

export type Fail = (reason: string, offset: number) => never;

export function isScalar(node: Node): node is Node & { kind: ScalarKind } {
  const { kind } = node;
  return kind === "string" || kind === "integer" || kind === "float" || kind === "boolean" || kind === "datetime";
}

export function isArray(kind: Node["kind"] | undefined): boolean {
  return kind === "array" || kind === "tablearray";
}

/** Whether it is written between brackets, with commas between its items. */
export function isList(node: Node | undefined): boolean {
  return node?.kind === "array" || node?.kind === "inlinetable";
}

/** The member in which a table keeps its own key's value. */
export function ownValue(node: Node): Node | undefined {
  const member = node.children.get(DIRECTORY_VALUE);
  return member && isScalar(member) ? member : undefined;
}

/** The item whose comments are those of the node's key. */
export function itemOf(node: Node): Item | undefined {
  return node.item ?? ownValue(node)?.item;
}

/** The parts that lead from `ancestor`, or from the root, down to `node`. */
export function partsOf(node: Node, ancestor?: Node): string[] {
  const parts: string[] = [];
  for (let at = node; at !== ancestor && at.parent; at = at.parent) parts.push(at.part);
  return parts.reverse();
}

/** The parts of a table's header, which has no indices. */
export function headerOf(node: Node): string[] {
  const parts: string[] = [];
  for (let at = node; at.parent; at = at.parent) if (at.kind !== "element") parts.push(at.part);
  return parts.reverse();
}

export function nodeAt(root: Node, parts: readonly string[]): Node | undefined {
  return parts.reduce<Node | undefined>((node, part) => node?.children.get(part), root);
}

import { arrayPart, Key, type KeyName } from "@elektra/core";
import type { ReadContext } from "@elektra/core/plugin";
import { commentMetadata, commentsAt, isEmpty } from "./comments.js";
import { parse } from "./parse.js";
import { origvalueOf, scalarAt, typeOf } from "./scalars.js";
import { type Document, isArray, isScalar, itemOf, type Node, ownValue } from "./syntax.js";

export function read(text: string, { parent, add, fail, warn }: ReadContext<unknown>): Document {
  const document = parse(text, fail);
  const visit = (node: Node, name: KeyName): void => {
    const key = keyOf(text, node, name);
    if (key) add(key, originOf(node));
    if (node.children.size === 0) return;
    const own = ownValue(node);
    // Keys are taken quickest in the order of their names.
    for (const part of [...node.children.keys()].sort()) {
      const child = node.children.get(part) as Node;
      if (child === own) continue;
      if (isNameable(name, part)) visit(child, name.child(part));
      else warn("No key can have an empty name directly below a namespace, so this one is passed over", child.start);
    }
  };
  visit(document.root, parent);
  return document;
}

export function isNameable(parent: KeyName, part: string): boolean {
  return part !== "" || parent.parts.length > 0;
}

function originOf(node: Node): number {
  const { item } = node;
  if (node.kind === "root") return ownValue(node)?.start ?? item?.lead ?? 0;
  return ownValue(node)?.start ?? (item && !item.host ? item.start : node.start);
}

/** The metadata `tomltype` of a table or an array. */
export function tomltypeOf(kind: Node["kind"]): string | undefined {
  return kind === "simpletable" || kind === "inlinetable" || kind === "tablearray" ? kind : undefined;
}

/** The key that stands for a node. A table without a header has one only if there is something to say about it. */
export function keyOf(text: string, node: Node, name: KeyName): Key | undefined {
  const holder = isScalar(node) ? node : ownValue(node);
  const scalar = holder && scalarAt(text, holder);
  const { size } = node.children;
  const meta: (readonly [name: string, value: string])[] = [];
  const note = (entry: string, value: string | undefined): void => {
    if (value !== undefined) meta.push([entry, value]);
  };
  if (isArray(node.kind)) note("array", size === 0 ? "" : arrayPart(size - 1));
  const comments = commentsAt(text, itemOf(node));
  if (!isEmpty(comments)) for (const entry of commentMetadata(comments)) meta.push(entry);
  note("order", (node.order ?? holder?.order)?.toString());
  note("origvalue", scalar && origvalueOf(scalar));
  note("tomltype", tomltypeOf(node.kind) ?? scalar?.style);
  note("type", scalar && typeOf(scalar));
  const isEmptyElement = node.kind === "element" && size === 0;
  return scalar || meta.length > 0 || isEmptyElement ? new Key(name, scalar ? scalar.value : "", meta) : undefined;
}

import { arrayPart, Key, type KeyName } from "@elektra/core";
import type { ReadContext } from "@elektra/core/plugin";
import { childrenOf, type Document, type Element, valueOf } from "./document.js";
import { parse } from "./parse.js";

/** The metadata that names the root element, where that differs from the mountpoint's base name. */
export const ROOT_NAME = "xerces/rootname";

export function read(text: string, { parent, add, fail, warn }: ReadContext): Document {
  /** `anchor` stands in for the offsets of an element that comes from an entity. */
  const visit = (element: Element, name: KeyName, isItem: boolean, anchor: number | undefined): void => {
    const children = childrenOf(element);
    const value = valueOf(element.items);
    const metadata = element.attributes.map((attribute): [string, string] => [attribute.name, attribute.value]);
    const isRoot = name === parent;
    if (isRoot && element.name !== parent.baseName) metadata.push([ROOT_NAME, element.name]);
    if (isRoot || isItem || children.size === 0 || value !== "" || metadata.length > 0) {
      add(new Key(name, value, metadata.length > 0 ? metadata : undefined), anchor ?? offsetOf(element));
    }
    for (const [part, group] of children) {
      const base = name.child(part);
      const isArray = group.length > 1;
      for (const [index, { element: child, inclusion }] of group.entries()) {
        const place = anchor ?? inclusion?.start;
        if (isArray && index === 0) add(arrayKey(base, group.length), place ?? child.start);
        visit(child, isArray ? base.child(arrayPart(index)) : base, isArray, place);
      }
    }
  };
  const document = parse(text, fail, warn);
  if (document.root) visit(document.root, parent, false, undefined);
  return document;
}

export function arrayKey(name: KeyName, length: number): Key {
  return new Key(name, "", { array: arrayPart(length - 1) });
}

function offsetOf({ items, start }: Element): number {
  return items.find(({ kind }) => kind === "text" || kind === "cdata")?.start ?? start;
}

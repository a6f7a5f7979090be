import { arrayPart, Key } from "@elektra/core";
import { DIRECTORY_PREFIX, DIRECTORY_VALUE, elementIndex, type KeyTree } from "@elektra/core/format";
import type { Style } from "./layout.js";
import type { Node } from "./parse.js";
import { spell } from "./scalars.js";
import { isMarker, settleArray, settleObject, settleScalar, shapeOf, type Target, valuedKey } from "./shape.js";

/** Makes a value's text, once it is known how it will be laid out. */
export type Rendering = (style: Style) => string;

export interface RenderOptions {
  /** The value that this one replaces. */
  readonly old?: Node;
  /** The kind that a scalar without a type should take. */
  readonly model?: Node["kind"];
  readonly isRoot?: boolean;
}

/** A value that is new to the file. */
export function render(
  tree: KeyTree,
  target: Target,
  { old, model = old?.kind, isRoot = false }: RenderOptions = {},
): Rendering {
  switch (shapeOf(tree, old)) {
    case "scalar": {
      const text = spell(settleScalar(tree.key as Key, model, target));
      return () => text;
    }
    case "array": {
      const elements = renderElements(tree, tree.parts(), 0, undefined, target);
      const own = ownElement(settleArray(tree, elements.length, target), tree.child("#0").key);
      return container("[", own === undefined ? elements : [() => own, ...elements], "]");
    }
    case "object": {
      const key = valuedKey(tree);
      const names = tree.parts().filter((part) => !isMarker(part, tree.child(part)));
      const members = names.map((name) => member(name, render(tree.child(name), target)));
      if (key) members.unshift(ownMember(key, model, target));
      settleObject(tree, key ? [DIRECTORY_VALUE, ...names] : names, key !== undefined, isRoot, target);
      return container("{", members, "}");
    }
  }
}

export function member(name: string, value: Rendering): Rendering {
  return (style) => JSON.stringify(name) + style.colon + value(style);
}

export function ownMember(key: Key, model: Node["kind"] | undefined, target: Target): Rendering {
  const text = spell(settleScalar(key, model, target));
  return member(DIRECTORY_VALUE, () => text);
}

/** The element for an array's own value. It is also needed before a first element that would be taken for it. */
export function ownElement(value: string, first: Key | undefined): string | undefined {
  const isAmbiguous = typeof first?.value === "string" && first.value.startsWith(DIRECTORY_PREFIX);
  return value !== "" || isAmbiguous ? JSON.stringify(DIRECTORY_PREFIX + value) : undefined;
}

/** The elements from index `from` up to the last of `parts`. */
export function renderElements(
  tree: KeyTree,
  parts: readonly string[],
  from: number,
  model: Node["kind"] | undefined,
  target: Target,
): Rendering[] {
  const elements: Rendering[] = [];
  for (const part of parts) {
    const index = elementIndex(tree.name.child(part), from + elements.length, target);
    while (from + elements.length < index) {
      target.expected.append(new Key(tree.name.child(arrayPart(from + elements.length)), null));
      elements.push(() => "null");
    }
    elements.push(render(tree.child(part), target, { model }));
  }
  return elements;
}

function container(open: string, items: readonly Rendering[], close: string): Rendering {
  return (style) => {
    if (items.length === 0) return style.isNewFile ? `${open}\n\n${style.indent ?? ""}${close}` : open + close;
    if (style.indent === undefined) return open + items.map((item) => item(style)).join(`,${style.gap}`) + close;
    const inner = { ...style, indent: style.indent + style.unit };
    return `${open}${items.map((item) => `\n${inner.indent}${item(inner)}`).join(",")}\n${style.indent}${close}`;
  };
}

import { arrayIndex, arrayPart, Key, type KeyName } from "@elektra/core";
import { DIRECTORY_PREFIX, DIRECTORY_VALUE } from "@elektra/core/format";
import type { Node } from "./parse.js";
import { isScalar, type Scalar } from "./scalars.js";

// The conventions by which keys that JSON has no place for are kept in it. Reading and writing share them.

/** The item in which a container keeps its own key's value. */
export function valueItem(node: Node): (Node & Scalar) | undefined {
  const item = node.kind === "array" ? node.items[0] : node.items.findLast(({ name }) => name === DIRECTORY_VALUE);
  if (!item || !isScalar(item)) return undefined;
  return node.kind === "object" || (item.kind === "string" && item.text.startsWith(DIRECTORY_PREFIX))
    ? item
    : undefined;
}

/** By length. Keys that are given one frozen object share its metadata. */
const ARRAY_META: Readonly<{ array: string }>[] = [];

export function arrayKey(name: KeyName, value: string, length: number): Key {
  const meta = ARRAY_META[length] ?? Object.freeze({ array: length === 0 ? "" : arrayPart(length - 1) });
  if (length < 100) ARRAY_META[length] = meta;
  return new Key(name, value, meta);
}

/** An object with such members has a key of its own, without `array` metadata, or it would be taken for an array. */
export function lookLikeElements(names: readonly string[]): boolean {
  return names.length > 0 && names.every((name) => arrayIndex(name) !== undefined);
}

/** Whether a key name can have this member's name as its next part. */
export function isNameable(parent: KeyName, name: string): boolean {
  return name === "" ? parent.parts.length > 0 : !name.includes("\0");
}

import { Key, type KeySet } from "@elektra/core";
import { EMPTY_MAP, type KeyTree } from "@elektra/core/format";
import { arrayKey, lookLikeElements } from "./mapping.js";
import type { Node } from "./parse.js";
import { type Refuse, type Scalar, scalarKey, scalarOf } from "./scalars.js";

// Decides what a branch of keys becomes, and notes in `expected` how that will read back.

export interface Target {
  readonly expected: KeySet;
  readonly refuse: Refuse;
}

export function isPresent(tree: KeyTree): boolean {
  return tree.key !== undefined || tree.hasChildren;
}

/** The key, if it has a value that must be kept beside its children. */
export function valuedKey({ key }: KeyTree): Key | undefined {
  return key && key.value !== "" && key.value !== null ? key : undefined;
}

export function shapeOf(tree: KeyTree, old: Node | undefined): "scalar" | "object" | "array" {
  const { key } = tree;
  if (key?.getMeta("array") !== undefined) return "array";
  if (!tree.hasChildren) return "scalar";
  // An empty key without array metadata says that its children are no elements.
  const mayBeArray =
    old?.kind === "array" ? key?.value !== "" : old?.kind !== "object" && (key?.value ?? null) === null;
  return mayBeArray && lookLikeElements(tree.parts()) ? "array" : "object";
}

/** Whether the branch is only the marker of an empty object. */
export function isMarker(part: string, { key, hasChildren }: KeyTree): boolean {
  return part === EMPTY_MAP && !hasChildren && !key?.value;
}

export function settleScalar(key: Key, model: Node["kind"] | undefined, { expected, refuse }: Target): Scalar {
  const scalar = scalarOf(key, model, refuse);
  expected.append(scalarKey(key.name, scalar));
  return scalar;
}

/** `names` are those of the members, the one for the key's own value included. */
export function settleObject(
  tree: KeyTree,
  names: readonly string[],
  hasValue: boolean,
  isRoot: boolean,
  { expected }: Target,
): void {
  if (lookLikeElements(names)) expected.append(new Key(tree.name));
  else if (!hasValue) forget(expected, tree.key);
  const marker = tree.name.child(EMPTY_MAP);
  if (names.length === 0 && !isRoot) expected.append(new Key(marker));
  else if (!names.includes(EMPTY_MAP)) forget(expected, tree.child(EMPTY_MAP).key);
}

function forget(expected: KeySet, key: Key | undefined): void {
  if (key) expected.remove(key.name);
}

/** Returns the array's own value. */
export function settleArray(tree: KeyTree, length: number, { expected, refuse }: Target): string {
  const key = valuedKey(tree);
  if (key && typeof key.value !== "string") refuse(key, "holds bytes, which JSON cannot");
  const value = key?.text ?? "";
  expected.append(arrayKey(tree.name, value, length));
  return value;
}

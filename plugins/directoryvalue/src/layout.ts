import { arrayIndex, arrayPart, type Key, type KeyName, type KeySet } from "@elektra/core";
import { DIRECTORY_PREFIX } from "@elektra/core/format";

/** How a file holds a key whose value is in a leaf below it. */
export interface Split {
  /** What the file has under the key's own name, if anything. */
  readonly holder: Key | undefined;
  readonly leaf: Key;
  /** The leaf is the first element of an array, and not a member of its own name. */
  readonly isElement: boolean;
  /** What users were given for the two. */
  readonly joined: Key;
  /** Whether it had children besides the leaf. */
  readonly hadChildren: boolean;
}

/** By the name that users see. `whole` is for a key that the file holds with both its value and its children. */
export type Layouts = ReadonlyMap<string, Split | "whole">;

/** The value that the first element of an array holds for its parent. Some formats trim the prefix's space. */
export function valueInElement(element: Key | undefined): string | undefined {
  const text = element && !isArray(element) ? element.value : undefined;
  if (typeof text !== "string") return undefined;
  return `${text} `.startsWith(DIRECTORY_PREFIX) ? text.slice(DIRECTORY_PREFIX.length) : undefined;
}

export function hasValue(key: Key | undefined): boolean {
  return key !== undefined && key.value !== "" && key.value !== null;
}

export function isArray(key: Key): boolean {
  return key.getMeta("array") !== undefined;
}

/** Whether `name` has keys below it, given the key that sorts next. */
export function hasChildren(name: KeyName, next: Key | undefined): boolean {
  return next?.name.isBelow(name) ?? false;
}

/** The `array` metadata of a key, once its elements have moved by `step`. The metadata may lag behind the elements. */
export function lastElement(key: Key, keys: KeySet, step: number): string {
  let last = arrayIndex(key.getMeta("array") ?? "") ?? -1;
  const depth = key.name.parts.length;
  for (const { name } of keys.below(key.name)) last = Math.max(last, arrayIndex(name.parts[depth] ?? "") ?? -1);
  return last + step < 0 ? "" : arrayPart(last + step);
}

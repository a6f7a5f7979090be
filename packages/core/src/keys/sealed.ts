import type { Key } from "./key.js";

// Arrays that never change and are known to hold only sealed keys, so that nobody has to look at each.

const sealed = new WeakSet<readonly Key[]>();

export function markSealed(keys: readonly Key[]): readonly Key[] {
  sealed.add(keys);
  return keys;
}

export function isSealed(keys: readonly Key[]): boolean {
  return sealed.has(keys);
}

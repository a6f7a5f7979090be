import type { KeyName } from "../names/key-name.js";
import type { Key } from "./key.js";
import { positionOf } from "./sorted-keys.js";

/** One key that was added, changed or removed. Both keys are read-only. */
export interface KeyChange {
  /** The name that both sides have. */
  readonly name: KeyName;
  /** Undefined if the key was added. */
  readonly before: Key | undefined;
  /** Undefined if the key was removed. */
  readonly after: Key | undefined;
}

/** How one sorted list of keys differs from another, in order. */
export function diffKeys(old: readonly Key[], current: readonly Key[]): KeyChange[] {
  if (old.length === 0) return current.map((after) => ({ name: after.name, before: undefined, after }));
  const changes: KeyChange[] = [];
  for (let i = 0, j = 0; i < old.length || j < current.length;) {
    const a = old[i];
    const b = current[j];
    if (a === b || (a && b && a.equals(b))) {
      i++;
      j++;
      continue;
    }
    const order = a && b ? a.name.compare(b.name) : a ? -1 : 1;
    const before = order <= 0 ? old[i++] : undefined;
    const after = order >= 0 ? current[j++] : undefined;
    changes.push({ name: ((before ?? after) as Key).name, before, after });
  }
  return changes;
}

/** Applies what `diffKeys` found. `onMismatch` hears of each change whose `before` is not what the keys have. */
export function patchKeys(
  keys: readonly Key[],
  changes: readonly KeyChange[],
  onMismatch?: (name: KeyName) => void,
): Key[] {
  if (keys.length === 0 && changes.every(({ before }) => !before)) return changes.map(({ after }) => after as Key);
  const patched: Key[] = [];
  let at = 0;
  for (const { name, before, after } of changes) {
    for (const position = positionOf(keys, name, at); at < position; at++) patched.push(keys[at] as Key);
    const old = keys[at]?.name.equals(name) ? keys[at++] : undefined;
    if (old && before ? !old.equals(before) : old !== before) onMismatch?.(name);
    if (after) patched.push(after);
  }
  return patched.concat(keys.slice(at));
}

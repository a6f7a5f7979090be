import type { KeyName } from "../names/key-name.js";
import type { Key } from "./key.js";
import { KeySet } from "./key-set.js";
import { isSealed, markSealed } from "./sealed.js";

// A snapshot is a sorted array of sealed keys. It never changes, so any number of key sets can stand on it.

/** The keys as they are now. Those without an origin get `file` as theirs. */
export function snapshotKeys(keys: KeySet, file?: string): readonly Key[] {
  const current = keys.peek();
  if (isSealed(current)) return current;
  if (current.every((key) => key.sealed)) return markSealed(current);
  const locator = file === undefined ? undefined : (): { file: string } => ({ file });
  return markSealed(current.map((key) => (key.sealed ? key : key.dup().seal(locator))));
}

/** A key set with its own changeable keys, made in constant time. */
export function borrowKeys(snapshot: readonly Key[]): KeySet {
  return KeySet.over(snapshot, new Map());
}

/** A key set that hands out the sealed keys themselves. */
export function readOnlyKeys(snapshot: readonly Key[]): KeySet {
  return KeySet.over(snapshot);
}

/** The snapshot as it is stored: without inherited metadata, and with normalized values as they were typed. */
export function ownKeys(snapshot: readonly Key[]): readonly Key[] {
  return snapshot.some((key) => key.hasInherited) ? snapshot.map((key) => key.disinherited()) : snapshot;
}

export function inheritedFrom(key: Key, metadata: string): KeyName | undefined {
  return key.inheritedFrom(metadata);
}

/** The names of the metadata that the key has from a specification. Keys with the same rules share the list. */
export function specifiedMetadata(key: Key): readonly string[] {
  return key.specified;
}

export function basisOf(keys: KeySet): unknown {
  return keys.basis;
}

export function setBasis(keys: KeySet, basis: unknown): void {
  keys.basis = basis;
}

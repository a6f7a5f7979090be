import { fromObject } from "@elektra/builder";
import { arrayIndex, ElektraError, ErrorCode, Key, type KeyName, type KeySet } from "@elektra/core";
import { EMPTY_MAP, isNumberType } from "@elektra/core/format";
import { ownKeys, snapshotKeys } from "@elektra/core/internal";
import { isSecret } from "@elektra/core/plugin";
import { type Layered, layersOf, nodesAlong } from "./layers.js";
import { type Path, pathText, ROOT_PATH } from "./paths.js";
import { valueAt } from "./snapshot.js";

/** Where an application's changes go. */
export interface Target {
  /** The parent, in the namespace that is written. */
  readonly root: KeyName;
  /** Whether the file of a key spells numbers and booleans in a way of its own. */
  readonly isTyped: (name: KeyName) => boolean;
}

const BOOLEAN_WORDS = [
  ["false", "true"],
  ["no", "yes"],
  ["off", "on"],
];

/** TOML would spell a whole `double` as 81.0. A number stays of the type that it has, if it fits. */
function typeFor(fresh: Key, old: string | undefined): string | undefined {
  const type = fresh.getMeta("type");
  if (!isNumberType(type)) return type ?? (old === undefined || fresh.value === "" ? undefined : "string");
  if (!/^-?\d+$/.test(fresh.text)) return "double";
  return isNumberType(old) ? old : "long_long";
}

/** The old key with the new value, so that its comments and its way of spelling stay. */
function merged(fresh: Key, old: Key | undefined, isTyped: boolean): Key {
  const key = old?.dup() ?? new Key(fresh.name);
  const words = BOOLEAN_WORDS.find((pair) => pair.includes(String(old?.value)));
  key.value =
    !isTyped && words && fresh.getMeta("type") === "boolean" ? (words[Number(fresh.value)] as string) : fresh.value;
  if (isTyped) key.setMeta("type", typeof fresh.value === "string" ? typeFor(fresh, old?.getMeta("type")) : undefined);
  return key.setMeta("array", fresh.getMeta("array"));
}

/** Makes the keys at and below `name` those of a value. Undefined removes them. */
function replace(keys: KeySet, name: KeyName, value: unknown, { isTyped }: Target): void {
  const fresh = fromObject(name, value);
  if (value !== undefined && fresh.size === 0) fresh.append(new Key(name.child(EMPTY_MAP)));
  const old = new Map(ownKeys(snapshotKeys(keys.cut(name))).map((key) => [key.name.toString(), key]));
  // A table or a section is a key in its file, though an object is none.
  for (const key of old.values())
    if (key.value === "" && key.getMeta("array") === undefined && fresh.below(key.name).size > 0) keys.append(key);
  for (const key of fresh) keys.append(merged(key, old.get(key.name.toString()), isTyped(key.name)));
}

/** Copies an array into the namespace that is written, where it will replace the original as a whole. */
function adopt(keys: KeySet, node: Layered, name: KeyName, target: Target): void {
  const { winner } = node;
  if (winner && isSecret(winner)) {
    const reason = `${winner.name.toString()} is secret, and would be copied to ${name.toString()}. Set the whole array`;
    throw new ElektraError(ErrorCode.Interface, reason, { module: "highlevel", key: name.toString() });
  }
  if (winner && winner.name.namespace !== "default")
    keys.append(merged(winner.withName(name), undefined, target.isTyped(name)));
  for (const [part, child] of node.live) adopt(keys, child, name.child(part), target);
}

/** The outermost array that a path leads into, or else the path. */
export function wholeOf(path: Path): Path {
  const end = path.parts.findIndex((part) => arrayIndex(part) !== undefined);
  return end === -1 ? path : path.parts.slice(0, end).reduce((whole, part) => whole.child(part), ROOT_PATH);
}

/** Puts a value into `keys`. `current` is the snapshot, for an array that only the schema has. */
export function storeValue(keys: KeySet, path: Path, value: unknown, current: unknown, target: Target): void {
  const whole = wholeOf(path);
  const array = target.root.join(pathText(whole));
  if (whole !== path && keys.below(array).size === 0) {
    const parent = target.root.withNamespace("cascading");
    const stored = keys.filter(({ name }) => name.namespace !== "proc");
    const node = nodesAlong(layersOf(stored, parent), whole)[whole.parts.length];
    if (node) adopt(keys, node, array, target);
    else if (keys.below(array.withNamespace("proc")).size === 0) replace(keys, array, valueAt(current, whole), target);
  }
  replace(keys, target.root.join(pathText(path)), value, target);
}

import { Key, type KeyName, type KeySet } from "@elektra/core";
import { DIRECTORY_PREFIX, DIRECTORY_VALUE } from "@elektra/core/format";
import { hasChildren, hasValue, isArray, lastElement, type Layouts, type Split, valueInElement } from "./layout.js";
import { Renumbering } from "./renumbering.js";

type Pair = Pick<Split, "holder" | "leaf" | "isElement">;

/** Metadata goes back to whichever of the two keys it came from. New metadata goes with the value. */
function divide(key: Key, isElement: boolean, old: Split | undefined): { holder: Key; leaf: Key } {
  const holder = new Key(key.name, old?.holder?.value === null ? null : "");
  const leaf = key.dup();
  if (isElement)
    leaf.value = old?.isElement && old.joined.value === key.value ? old.leaf.value : DIRECTORY_PREFIX + key.text;
  for (const [entry, text] of key.metaEntries()) {
    const holders = old?.holder?.getMeta(entry);
    const staysAbove = entry === "array" || (holders !== undefined && old?.leaf.getMeta(entry) === undefined);
    holder.setMeta(entry, staysAbove ? text : holders);
    if (staysAbove) leaf.setMeta(entry, undefined);
  }
  return { holder, leaf };
}

/** Whether an array is to get a leaf as its first element. `isAmbiguous`: its own first element looks like one. */
function needsElement(key: Key, isAmbiguous: boolean, layout: Split | "whole" | undefined): boolean {
  if (typeof layout === "object" && layout.isElement && layout.joined.value === key.value) return true;
  // An empty leaf in front keeps the real first element from being taken for the value.
  if (!hasValue(key)) return isAmbiguous;
  if (typeof key.value !== "string" || layout === "whole") return false;
  return isAmbiguous || layout === undefined || layout.isElement || !isArray(layout.joined);
}

/** The two keys that are to hold `key`, still without their names. Undefined if it stays one. */
function split(key: Key, isDirectory: boolean, keys: KeySet, layouts: Layouts | undefined): Pair | undefined {
  const layout = layouts?.get(key.name.toString());
  const old = layout === "whole" ? undefined : layout;
  const isAmbiguous = isArray(key) && looksLikeLeaf(keys.lookup(key.name.child("#0")), keys, layouts);
  const wasMember = old?.isElement === false;
  const isUnchanged = wasMember && old.joined.equals(key) && (isDirectory || !old.hadChildren);
  if (isUnchanged && !(isAmbiguous && old.holder && isArray(old.holder))) return old;

  if (isArray(key) && needsElement(key, isAmbiguous, layout)) {
    const pair = divide(key, true, old);
    const isSameLength = old?.isElement === true && old.joined.getMeta("array") === key.getMeta("array");
    pair.holder.setMeta("array", isSameLength ? old.holder?.getMeta("array") : lastElement(key, keys, 1));
    return { ...pair, isElement: true };
  }
  if (!hasValue(key) || layout === "whole" || isAmbiguous || !(isArray(key) ? wasMember : isDirectory))
    return undefined;
  const { holder, leaf } = divide(key, false, old);
  const isImplied = wasMember && !old.holder && !isArray(key);
  return { holder: isImplied ? undefined : holder, leaf, isElement: false };
}

function looksLikeLeaf(element: Key | undefined, keys: KeySet, layouts: Layouts | undefined): boolean {
  if (!element || valueInElement(element) === undefined) return false;
  return keys.below(element.name).size === 1 && !split(element, false, keys, layouts);
}

/** Moves the values of keys that have children down into leaves. */
export function encode(
  keys: KeySet,
  root: KeyName,
  layouts: Layouts | undefined,
  refuse: (name: KeyName, reason: string) => never,
): void {
  const given = keys.dup();
  const sorted = [...given];
  const renumbering = new Renumbering(1);
  const additions: Key[] = [];
  /** Keys whose value the file will have, so that no leaf of the user's can be taken for it. */
  const accountedFor = new Set<string>();
  const refuseMember = (name: KeyName): never =>
    refuse(name, `has the name under which the value of ${name.parent().toString()} is stored. Rename it`);

  for (const [at, key] of sorted.entries()) {
    const name = renumbering.nameOf(key.name);
    const isDirectory = hasChildren(key.name, sorted[at + 1]);
    const pair = split(key, isDirectory, given, layouts);
    if (pair?.isElement && key.value === null) {
      refuse(key.name, "is null, so its first element would be taken for its value. Set it to empty text");
    }
    const member = pair?.isElement === false ? key.name.child(DIRECTORY_VALUE) : undefined;
    if (member && given.below(member).size > 0) refuseMember(member);
    if (pair ?? (hasValue(key) && isDirectory)) accountedFor.add(key.name.toString());
    const isLoneMember = name.baseName === DIRECTORY_VALUE && name.isBelow(root) && !isDirectory && !pair;
    if (isLoneMember && !accountedFor.has(key.name.parent().toString())) refuseMember(key.name);
    if (!pair && name === key.name) continue;

    keys.remove(key.name);
    const holder = pair ? pair.holder : key;
    if (holder) additions.push(holder.withName(name));
    if (pair) additions.push(pair.leaf.withName(name.child(pair.isElement ? "#0" : DIRECTORY_VALUE)));
    if (pair?.isElement) renumbering.move(key.name, name);
  }
  keys.append(additions);
}

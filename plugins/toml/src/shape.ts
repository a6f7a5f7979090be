import { arrayIndex, arrayPart, Key } from "@elektra/core";
import { DIRECTORY_VALUE, EMPTY_MAP, type KeyTree } from "@elektra/core/format";
import { commentsOf, isEmpty } from "./comments.js";
import { tomltypeOf } from "./read.js";
import { origvalueOf, type Scalar, typeOf } from "./scalars.js";
import { type Model, scalarOf } from "./spelling.js";
import { isStringStyle } from "./strings.js";
import { type ContainerKind, isArray, isScalar, type Node } from "./syntax.js";
import type { Target } from "./target.js";

// Decides what a branch of keys becomes, and notes in `expected` how that will read back.

export type Shape = ContainerKind | "scalar";

/** Where a branch stands: headers are possible in a `section` only, and an `array` has no dotted keys either. */
export type Setting = "section" | "inlinetable" | "array";

export function isPresent(tree: KeyTree): boolean {
  return tree.key !== undefined || tree.hasChildren;
}

/** Whether the key has a value that must be kept beside its children. The base64 plugin spells null as `@BASE64`. */
export function hasValue(key: Key | undefined): key is Key {
  return key !== undefined && key.value !== "" && key.value !== null && key.value !== "@BASE64";
}

export function shapeOf(tree: KeyTree, old: Node | undefined, setting: Setting, target: Target): Shape {
  const shape = wantedShape(tree, old, target);
  const { key } = tree;
  if (setting === "section" || shape === "scalar" || shape === "array") return shape;
  if (shape === "dotted" && setting === "inlinetable") return shape;
  if (key && (shape === "simpletable" || shape === "tablearray") && target.intent.demands(key, "tomltype")) {
    target.refuse(key, `cannot be a ${shape}, because it is in an array or an inline table`);
  }
  return shape === "tablearray" ? "array" : "inlinetable";
}

function wantedShape(tree: KeyTree, old: Node | undefined, { intent, refuse }: Target): Shape {
  const { key, hasChildren } = tree;
  const current = old && !isScalar(old) ? (old.kind as ContainerKind) : undefined;
  const given = key?.getMeta("tomltype");
  const named = given === "simpletable" || given === "inlinetable" || given === "tablearray" ? given : undefined;
  if (key && given !== undefined && !named && !isStringStyle(given)) {
    refuse(key, `has the tomltype ${given}. Use simpletable, inlinetable, tablearray or a kind of string`);
  }
  const isDemanded = key !== undefined && intent.demands(key, "tomltype");
  const isGiven = key !== undefined && intent.changes(key, "tomltype");
  if (!hasChildren && hasValue(key) && !(named && isDemanded)) return "scalar";
  // A table array cannot be empty. A new one gets an element, so that its tomltype lasts until it has more.
  if (named === "tablearray" && !hasChildren && !isDemanded) return "array";
  if (named && (isGiven || !current)) return named;
  if (key?.getMeta("array") !== undefined) {
    if (current !== "tablearray" || !hasChildren || isDemanded) return "array";
    // An array from elsewhere stays in the file's notation, if that has a place for all of it.
    const fits = isEmpty(commentsOf(key)) && tree.changedParts().every((part) => mayBeTable(tree.child(part)));
    return named || fits ? current : "array";
  }
  if (!hasChildren) return named ?? "scalar";

  const isEmptyMap =
    tree.child(EMPTY_MAP).key !== undefined && tree.parts().length === 1 && isMarker(tree.child(EMPTY_MAP));
  if (isEmptyMap && !old?.item) return "inlinetable";
  if (current && !isArray(current)) return isDemanded && !named && tomltypeOf(current) ? "dotted" : current;
  if (!hasValue(key) && tree.parts().every((part) => arrayIndex(part) !== undefined)) return current ?? "array";
  return isEmptyMap ? "inlinetable" : "dotted";
}

function mayBeTable({ key, hasChildren, keyChanged }: KeyTree): boolean {
  if (!key || !keyChanged) return true;
  return key.getMeta("array") === undefined && (hasChildren || (key.getMeta("type") === undefined && !hasValue(key)));
}

/** For an element of a table array. */
export function requireTable(tree: KeyTree, { refuse }: Target): void {
  if (!mayBeTable(tree)) refuse(tree.name, "is in a table array, so it must be a table. Set keys below it instead");
}

/** Whether the branch is only the marker that other formats have for an empty table. */
function isMarker({ name, key, hasChildren }: KeyTree): boolean {
  return name.baseName === EMPTY_MAP && !hasChildren && !hasValue(key);
}

/** Whether a new member of a table is written. */
export function settleMember(tree: KeyTree, { expected, refuse }: Target): boolean {
  if (!isPresent(tree)) return false;
  if (tree.name.baseName === DIRECTORY_VALUE && !tree.hasChildren) {
    refuse(tree.name, "has the name under which its parent's value is kept. Set the parent instead");
  }
  if (!isMarker(tree)) return true;
  expected.remove(tree.name);
  if (!expected.lookup(tree.name.parent())) expected.append(new Key(tree.name.parent()));
  return false;
}

/** The table of the key, if it has one, has the last word on `tomltype`. */
export function settleScalar(key: Key, model: Model, target: Target, table?: Node["kind"]): Scalar {
  const scalar = scalarOf(key, model, target);
  const settled = key.dup().setMeta("type", typeOf(scalar)).setMeta("origvalue", origvalueOf(scalar));
  settled.value = scalar.value;
  target.expected.append(
    settled.setMeta("tomltype", (table && tomltypeOf(table)) ?? scalar.style).setMeta("array", null),
  );
  return scalar;
}

/** For an array, or a table without a value. The metadata `array` follows from the elements, which are compared. */
export function settleContainer({ key }: KeyTree, kind: Node["kind"], { expected, intent, refuse }: Target): void {
  if (!key) return;
  if (hasValue(key)) refuse(key, "is an array, which cannot have a value as well in TOML");
  if (key.getMeta("type") !== undefined && intent.demands(key, "type")) refuse(key, "has no value, and so no type");
  const settled = key.dup().setMeta("tomltype", tomltypeOf(kind));
  for (const entry of isArray(kind) ? ["type", "origvalue", "array"] : ["type", "origvalue"])
    settled.setMeta(entry, null);
  settled.value = "";
  expected.append(settled);
}

/** The branches of new elements, which must go on from `length` others. */
export function newElements(tree: KeyTree, parts: readonly string[], length: number, { refuse }: Target): KeyTree[] {
  return parts.map((part, at) => {
    const child = tree.child(part);
    if (arrayIndex(part) === undefined)
      refuse(child.name, "is in an array, whose elements must be named #0, #1 and so on");
    const next = arrayPart(length + at);
    if (part !== next)
      refuse(child.name, `would leave a gap in its array, which TOML cannot. The next element is ${next}`);
    return child;
  });
}

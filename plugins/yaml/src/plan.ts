import { arrayIndex, arrayPart, Key, type KeyName } from "@elektra/core";
import { DIRECTORY_PREFIX, DIRECTORY_VALUE, elementIndex, EMPTY_MAP, type KeyTree } from "@elektra/core/format";
import { type Change, isKept, kept, mapChange, seqChange } from "./change.js";
import { isOwnMember, lastIndex, leafOf, lookLikeElements, membersByName, membersOf, ownElement } from "./mapping.js";
import { parentMetadata, planKey, planLeaf, type Target } from "./plan-leaf.js";
import { kindOf, type ScalarKind } from "./scalars.js";
import { CORE_TAG, type Node, resolved } from "./syntax.js";

// Decides what a branch of keys becomes. It follows the changed keys only, and knows nothing of text or anchors.

const NULL: Change = { kind: "scalar", old: undefined, scalar: { kind: "null", text: "~" } };

export interface Place {
  /** The node that the branch was read from. */
  readonly node?: Node;
  /** The kind that a new scalar without a type should take. */
  readonly model?: ScalarKind;
  readonly isRoot?: boolean;
}

type Shape = "leaf" | "map" | "seq";

/** Null if nothing is left of the branch. */
export function plan(tree: KeyTree, { node, model, isRoot = false }: Place, target: Target): Change | null {
  const old = node && resolved(node);
  if (old && !tree.keyChanged && tree.changedParts().length === 0) return kept(old);
  const oldShape = old && (leafOf(old) ? "leaf" : (old.kind as Shape));
  let shape = shapeOf(tree, oldShape);
  if (old && shape !== oldShape && target.document.withUnnamed.has(old)) {
    if (shape === undefined || (shape === "leaf" && oldShape === "map")) shape = oldShape;
    else target.refuse(tree.name, "cannot be replaced: it has a member that no key stands for");
  }
  if (shape === undefined) return null;
  if (shape === "leaf") return planKey(tree.key as Key, old && ownLeaf(old), model, target);
  const change = shape === "map" ? planMap(tree, old, isRoot, target) : planSeq(tree, old, target);
  const rule = brokenTagRule(change);
  return rule === undefined ? change : target.refuse(tree.name, rule);
}

/** Other programs could no longer read a collection that breaks the rule of its tag. */
function brokenTagRule(change: Change): string | undefined {
  const tag = change.old?.properties?.tag;
  if (change.kind === "map" && tag === `${CORE_TAG}set`) {
    const isNull = (member: Change | null): boolean =>
      !member || (member.kind === "scalar" && member.scalar.kind === "null");
    if (![...change.members.values()].every(isNull)) return "is a !!set, whose members must have null as their value";
  }
  if (change.kind === "seq" && (tag === `${CORE_TAG}omap` || tag === `${CORE_TAG}pairs`)) {
    const isPair = (item: Change | null): boolean => !item || (item.kind === "map" && item.size === 1);
    if (![...change.prepended, ...change.items.values(), ...change.appended].every(isPair))
      return "is a list of pairs, so each element must have exactly one member";
  }
  return undefined;
}

function shapeOf(tree: KeyTree, old: Shape | undefined): Shape | undefined {
  const { key } = tree;
  if (key?.getMeta("array") !== undefined) return "seq";
  if (!tree.hasChildren) return key && "leaf";
  // An empty key without array metadata says that its children are no elements.
  const mayBeArray = old === "seq" ? key?.value !== "" : old !== "map" && (key?.value ?? null) === null;
  return mayBeArray && lookLikeElements(tree.parts()) ? "seq" : "map";
}

/** The leaf that holds a node's own key, as it is. */
function ownLeaf(node: Node): Node | undefined {
  if (leafOf(node)) return node;
  return node.kind === "map" ? membersOf(node).findLast(isOwnMember) : undefined;
}

function elementsOf(seq: Node): readonly Node[] {
  return ownElement(seq) ? seq.items.slice(1) : seq.items;
}

/** Finds the nodes that the children were read from, also when a map turns into a sequence or the reverse. */
function childrenOf(old: Node | undefined): (part: string) => Node | undefined {
  if (!old || leafOf(old)) return () => undefined;
  if (old.kind === "seq") {
    const elements = elementsOf(old);
    return (part) => elements[arrayIndex(part) ?? -1];
  }
  const members = membersByName(old);
  return (part) => members.get(part);
}

function planMap(tree: KeyTree, previous: Node | undefined, isRoot: boolean, target: Target): Change {
  const old = previous?.kind === "map" ? previous : undefined;
  const childAt = childrenOf(previous);
  const members = new Map<string, Change | null>();
  const note = (name: string, change: Change | null): void => {
    const node = old && childAt(name);
    if (node ? !isKept(change, resolved(node)) : change) members.set(name, change);
  };
  const namesAfter = (): (string | undefined)[] => [
    ...(old ? membersOf(old) : []).map(({ name }) => name).filter((name) => name === undefined || !members.has(name)),
    ...[...members].flatMap(([name, change]) => (change ? [name] : [])),
  ];
  for (const part of old ? tree.changedParts() : tree.parts()) {
    const child = tree.child(part);
    const node = childAt(part);
    const isMarker = part === EMPTY_MAP && !node && !child.hasChildren && !child.key?.value;
    if (!isMarker) note(part, plan(child, { node }, target));
  }

  const { key } = tree;
  const own = previous && ownLeaf(previous);
  const children = new Map(members);
  let hasOwn = old !== undefined && own !== undefined;
  if (tree.keyChanged || !old) {
    // An empty string needs no member of its own, unless the file had it as a value.
    const keepsEmpty = own !== undefined && key?.value === "" && !lookLikeElements(namesAfter());
    hasOwn = key !== undefined && (Boolean(key.value) || keepsEmpty || parentMetadata(key, target).length > 0);
    members.clear();
    if (hasOwn || own) note(DIRECTORY_VALUE, hasOwn ? planKey(key as Key, own, undefined, target) : null);
    for (const [name, change] of children) members.set(name, change);
  }

  const names = namesAfter();
  const { expected } = target;
  const marker = tree.name.child(EMPTY_MAP);
  if (lookLikeElements(names)) expected.append(new Key(tree.name));
  else if (!hasOwn && key) expected.remove(tree.name);
  if (names.length === 0 && !isRoot) expected.append(new Key(marker));
  else if (!names.includes(EMPTY_MAP) && tree.child(EMPTY_MAP).key) expected.remove(marker);
  return mapChange(old, members, names.length);
}

function planSeq(tree: KeyTree, previous: Node | undefined, target: Target): Change {
  const old = previous?.kind === "seq" && !leafOf(previous) ? previous : undefined;
  const childAt = childrenOf(previous);
  const own = old && ownElement(old);
  const elements = old ? elementsOf(old) : [];
  const model = commonKind(elements);
  const items = new Map<number, Change | null>();
  const removed: number[] = [];
  const appended: Change[] = [];
  for (const part of old ? tree.changedParts() : tree.parts()) {
    const child = tree.child(part);
    const node = childAt(part);
    const index = elementIndex(child.name, elements.length + appended.length, target);
    const change = plan(child, { node, model }, target);
    if (old && node) {
      if (!isKept(change, resolved(node))) items.set(own ? index + 1 : index, change);
      if (!change) removed.push(index);
    } else if (change) {
      for (let gap = elements.length + appended.length; gap < index; gap++) {
        target.expected.append(new Key(tree.name.child(arrayPart(gap)), null));
        appended.push(NULL);
      }
      appended.push(change);
    }
  }
  const count = elements.length + appended.length;
  if (removed.length > 0) closeGaps(tree.name, new Set(removed), count, target);

  const change = planOwnElement(tree, own, count - removed.length, target);
  if (own && !isKept(change, resolved(own))) items.set(0, change);
  return seqChange(old, { items, appended, prepended: change && !own ? [change] : [] });
}

function commonKind(elements: readonly Node[]): ScalarKind | undefined {
  const kinds = new Set(elements.map(resolved).map((node) => (node.kind === "scalar" ? kindOf(node) : undefined)));
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/** The element for an array's own key. It is also needed before a first element that would be taken for it. */
function planOwnElement(tree: KeyTree, own: Node | undefined, length: number, target: Target): Change | null {
  const { name, key = new Key(name) } = tree;
  if (key.value instanceof Uint8Array) target.refuse(key, "holds bytes, which the parent of an array cannot");
  const metadata = parentMetadata(key, target);
  target.expected.append(new Key(name, key.text, metadata).setMeta("array", lastIndex(length)));
  const first = target.expected.lookup(name.child("#0"))?.value;
  const isAmbiguous = typeof first === "string" && first.startsWith(DIRECTORY_PREFIX);
  const wasEmpty = own !== undefined && resolved(own).text === DIRECTORY_PREFIX;
  if (key.text === "" && metadata.length === 0 && !isAmbiguous && !wasEmpty) return null;
  return planLeaf({ kind: "string", text: DIRECTORY_PREFIX + key.text }, metadata, own);
}

/** A sequence has no holes, so the elements after a removed one move up. */
function closeGaps(name: KeyName, removed: ReadonlySet<number>, count: number, { expected }: Target): void {
  const moves: [from: Key, to: KeyName][] = [];
  for (let index = 0, next = 0; index < count; index++) {
    if (removed.has(index) || index === next++) continue;
    const from = name.child(arrayPart(index));
    const to = name.child(arrayPart(next - 1));
    for (const key of expected.below(from)) moves.push([key, to.join(key.name.relativeTo(from))]);
  }
  for (const [key] of moves) expected.remove(key.name);
  expected.append(moves.map(([key, to]) => key.withName(to)));
}

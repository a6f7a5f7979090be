import { arrayIndex, arrayPart, type Key, type KeySet } from "@elektra/core";
import { DIRECTORY_PREFIX, DIRECTORY_VALUE, type KeyTree, keyTree } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { Layout, NEW_FILE, type Style } from "./layout.js";
import { valueItem } from "./mapping.js";
import type { Node } from "./parse.js";
import type { Document } from "./read.js";
import { member, ownElement, ownMember, render, renderElements, type Rendering } from "./render.js";
import { isScalar, type Scalar, spell } from "./scalars.js";
import {
  isMarker,
  isPresent,
  settleArray,
  settleObject,
  settleScalar,
  shapeOf,
  type Target,
  valuedKey,
} from "./shape.js";
import { spliceItems } from "./splice.js";

export function write(keys: KeySet, context: WriteContext<string, Document>): Edit[] {
  const { content, document } = context;
  const tree = keyTree(keys, context);
  if (document.root) {
    const editor = new Editor(content, document, context);
    if (context.changes.length > 0) editor.update(document.root, tree, { ...NEW_FILE, isNewFile: false });
    return editor.edits.flat();
  }
  const value = isPresent(tree) ? render(tree, context, { isRoot: true })(NEW_FILE) : "{\n\n}";
  const lead = content === "" || content.endsWith("\n") ? "" : "\n";
  return [{ start: content.length, end: content.length, text: `${lead}${value}\n` }];
}

/** Follows the changed keys down through the old file, and collects the edits that they need. */
class Editor {
  readonly edits: Edit[][] = [];
  readonly #layout: Layout;
  readonly #document: Document;
  readonly #target: Target;

  constructor(text: string, document: Document, target: Target) {
    this.#layout = new Layout(text, document);
    this.#document = document;
    this.#target = target;
  }

  /** `style` is that of the container which `node` is in. */
  update(node: Node, tree: KeyTree, style: Style): void {
    const isRoot = node === this.#document.root;
    const shape = isPresent(tree) ? shapeOf(tree, node) : isRoot ? "object" : node.kind;
    if (shape === "scalar" && isScalar(node)) this.#updateScalar(node, tree.key as Key);
    else if (shape === "object" && node.kind === "object") this.#updateObject(node, tree, style);
    else if (shape === "array" && node.kind === "array") this.#updateArray(node, tree, style);
    else if (this.#hasUnnamed(node))
      this.#target.refuse(tree.name, "cannot be replaced: it has a member that no key stands for");
    else {
      const value = isPresent(tree) ? render(tree, this.#target, { old: node, isRoot })(style) : "{}";
      this.#replace(node, this.#layout.rescueComments(node.start, node.end) + value);
    }
  }

  #updateScalar(node: Node & Scalar, key: Key): void {
    const scalar = settleScalar(key, node.kind, this.#target);
    if (scalar.kind !== node.kind || scalar.text !== node.text) this.#replace(node, spell(scalar));
  }

  #updateObject(node: Node, tree: KeyTree, outer: Style): void {
    const style = this.#layout.styleIn(node, outer);
    const members = new Map(node.items.map((item) => [item.name, item]));
    const gone = new Set<string>();
    const added = new Map<string, Rendering>();
    for (const part of tree.changedParts()) {
      const child = tree.child(part);
      const old = members.get(part);
      if (old && this.#stays(old, child)) this.update(old, child, style);
      else if (old) gone.add(part);
      else if (isPresent(child) && !isMarker(part, child)) added.set(part, member(part, render(child, this.#target)));
    }

    const own = valueItem(node);
    const key = valuedKey(tree);
    if (tree.keyChanged) {
      if (own && key) this.#updateScalar(own, key);
      else if (own) gone.add(DIRECTORY_VALUE);
      else if (key) added.set(DIRECTORY_VALUE, ownMember(key, undefined, this.#target));
    }

    const names = [...members.keys(), ...added.keys()].filter((name) => !gone.has(name));
    settleObject(
      tree,
      names,
      key !== undefined || (own !== undefined && !tree.keyChanged),
      node === this.#document.root,
      this.#target,
    );
    const removed = new Set(gone.size === 0 ? [] : node.items.filter(({ name }) => gone.has(name)));
    this.edits.push(spliceItems(this.#layout, node, outer, { removed, appended: [...added.values()] }));
  }

  #updateArray(node: Node, tree: KeyTree, outer: Style): void {
    const style = this.#layout.styleIn(node, outer);
    const own = valueItem(node);
    const elements = own ? node.items.slice(1) : node.items;
    const removed = new Set<Node>();
    const newParts: string[] = [];
    for (const part of tree.changedParts()) {
      const child = tree.child(part);
      const old = elements[arrayIndex(part) ?? -1];
      if (old && this.#stays(old, child)) this.update(old, child, style);
      else if (old) removed.add(old);
      else if (isPresent(child)) newParts.push(part);
    }
    const model = elements.every(({ kind }) => kind === elements[0]?.kind) ? elements[0]?.kind : undefined;
    const appended = renderElements(tree, newParts, elements.length, model, this.#target);
    const length = elements.length - removed.size + appended.length;
    if (removed.size > 0) this.#closeGaps(tree, elements, removed, elements.length + appended.length);

    const first = length === 0 ? undefined : this.#target.expected.lookup(tree.name.child("#0"));
    const text = ownElement(settleArray(tree, length, this.#target), first);
    if (own && text === undefined && own.text !== DIRECTORY_PREFIX) removed.add(own);
    else if (own && text !== undefined && text !== spell(own)) this.#replace(own, text);
    this.edits.push(spliceItems(this.#layout, node, outer, { removed, appended, prepended: own ? undefined : text }));
  }

  /** A JSON array has no holes, so the elements after a removed one move up. */
  #closeGaps({ name }: KeyTree, elements: readonly Node[], removed: ReadonlySet<Node>, count: number): void {
    const { expected } = this.#target;
    const moved: Key[] = [];
    for (let index = 0, next = 0; index < count; index++) {
      if (removed.has(elements[index] as Node)) continue;
      const from = name.child(arrayPart(index));
      const to = name.child(arrayPart(next++));
      if (from.equals(to)) continue;
      for (const key of expected.below(from)) moved.push(key.withName(to.join(key.name.relativeTo(from))));
    }
    const firstGap = name.child(arrayPart(elements.findIndex((element) => removed.has(element))));
    for (const key of expected.below(name)) if (key.name.compare(firstGap) >= 0) expected.remove(key.name);
    expected.append(moved);
  }

  #stays(node: Node, tree: KeyTree): boolean {
    return isPresent(tree) || this.#hasUnnamed(node);
  }

  #hasUnnamed({ start, end }: Node): boolean {
    return this.#document.unnamed.some((offset) => start < offset && offset < end);
  }

  #replace({ start, end }: Node, text: string): void {
    this.edits.push([{ start, end, text }]);
  }
}

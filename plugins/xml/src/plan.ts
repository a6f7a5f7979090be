import { arrayPart, Key, type KeyName, type KeySet } from "@elektra/core";
import { EMPTY_MAP, type KeyTree } from "@elektra/core/format";
import { findForbidden, isName } from "./characters.js";
import { type Child, childrenOf, type Element, valueOf } from "./document.js";
import { arrayKey, ROOT_NAME } from "./read.js";
import { isArrayPart, type Refuse, siblingsOf } from "./siblings.js";
import type { Spelling } from "./spelling.js";

/** What an element is to become. */
export interface Plan {
  readonly name: string;
  readonly value: string;
  readonly attributes: ReadonlyMap<string, string>;
  /** Old children that change. Null removes one. */
  readonly changed: Map<Element, Plan | null>;
  readonly added: Plan[];
}

/** Where the keys of an element are now, where they were, and where they will be when the file is read again. */
interface Place {
  readonly tree: KeyTree;
  readonly before: KeyName | undefined;
  readonly after: KeyName;
  readonly role: "root" | "lone" | "item";
}

/** Decides what the keys mean for the elements, and how they will read back. */
export class Planner {
  readonly #spelling: Spelling;
  readonly #refuse: Refuse;
  readonly #gone: KeyName[] = [];
  readonly #coming: Key[] = [];

  constructor(spelling: Spelling, refuse: Refuse) {
    this.#spelling = spelling;
    this.#refuse = refuse;
  }

  root(tree: KeyTree, old: Element | undefined, expected: KeySet): Plan {
    const { key, name } = tree;
    const own = isName(name.baseName) ? name.baseName : undefined;
    const tag = key?.getMeta(ROOT_NAME) ?? (key && own) ?? old?.name ?? own ?? "root";
    this.#checkName(tag, key ?? name, `has a ${ROOT_NAME} that`);
    const plan = this.#element(tag, old, { tree, before: name, after: name, role: "root" });
    for (const gone of this.#gone) expected.remove(gone);
    expected.append(this.#coming);
    if (tag === name.baseName) expected.lookup(name)?.setMeta(ROOT_NAME, undefined);
    return plan;
  }

  #element(name: string, old: Element | undefined, place: Place): Plan {
    const { tree, before, after, role } = place;
    const { key } = tree;
    const value = key ? this.#valueOf(key) : "";
    const attributes = key ? this.#attributesOf(key, role) : new Map<string, string>();
    const plan: Plan = { name, value, attributes, changed: new Map(), added: [] };
    if (old?.items.some(({ kind }) => kind === "inclusion") && value !== valueOf(old.items)) {
      this.#refuse(key ?? tree.name, "refers to an entity that is external or holds markup. Change it in an editor");
    }

    const groups = old ? childrenOf(old) : new Map<string, Child[]>();
    // Keys that move are compared in full, because their changes are not listed by the old names.
    const stays = before?.equals(tree.name) === true && after.equals(tree.name);
    const parts = stays ? tree.changedParts() : new Set([...groups.keys(), ...tree.parts()]);
    // Below the key of a lone element that becomes the first of several, indices name its siblings.
    const hasSiblingsBelow = role === "item" && !isArrayPart(tree.name.baseName);
    let count = groups.size;
    for (const part of parts) {
      if (hasSiblingsBelow && isArrayPart(part)) continue;
      const group = groups.get(part) ?? [];
      count += Math.sign(this.#group(part, group, plan, place)) - Math.sign(group.length);
    }

    if (key) this.#gone.push(key.name);
    if (role !== "lone" || count === 0 || value !== "" || attributes.size > 0) {
      this.#coming.push(key?.withName(after) ?? new Key(after));
    }
    return plan;
  }

  /** Plans the children of one name, and returns how many there will be. */
  #group(part: string, olds: readonly Child[], into: Plan, parent: Place): number {
    const branch = parent.tree.child(part);
    if (isArrayPart(part)) {
      const what = parent.role === "root" ? "XML has only one root" : "an array cannot hold arrays";
      this.#refuse(branch.name, `has no element name to repeat, since ${what}. Put a name before the index`);
    }
    // Other formats mark an empty map with a key. Here the empty element says it.
    if (part === EMPTY_MAP && olds.length === 0 && !branch.hasChildren && !branch.key?.value) {
      this.#gone.push(branch.name);
      return 0;
    }
    if (olds.length === 0) this.#checkName(part, branch.key ?? branch.name, "has a name that");
    const siblings = siblingsOf(branch, olds.length, this.#refuse);
    const [oldBase, newBase] = [parent.before?.child(part), parent.after.child(part)];
    const isArray = siblings.length > 1;
    if (branch.key) this.#gone.push(branch.name);
    if (isArray) this.#coming.push(arrayKey(newBase, siblings.length));

    const left = new Set(olds);
    const change = ({ element, inclusion }: Child, plan: Plan | null, name: KeyName): void => {
      if (inclusion) this.#refuse(name, "comes from an entity. Change its declaration in an editor");
      into.changed.set(element, plan);
    };
    for (const [position, { tree, index }] of siblings.entries()) {
      const old = olds[index];
      const before = old && (olds.length > 1 ? oldBase?.child(arrayPart(index)) : oldBase);
      const after = isArray ? newBase.child(arrayPart(position)) : newBase;
      if (old) left.delete(old);
      if (before?.equals(after) && after.equals(tree.name) && isUntouched(tree)) continue;
      const plan = this.#element(part, old?.element, { tree, before, after, role: isArray ? "item" : "lone" });
      if (!old) into.added.push(plan);
      else if (differs(plan, old.element)) change(old, plan, tree.name);
    }
    for (const old of left) change(old, null, branch.name);
    return siblings.length;
  }

  #valueOf(key: Key): string {
    if (key.value === null) this.#refuse(key, "is null, which XML cannot hold. Give it an empty value instead");
    if (typeof key.value !== "string") this.#refuse(key, "holds bytes, which XML cannot. Mount base64 with it");
    if (findForbidden(key.text) !== -1) this.#refuse(key, "holds a control character, which XML cannot");
    return key.text;
  }

  #attributesOf(key: Key, role: Place["role"]): Map<string, string> {
    const attributes = new Map(key.metaEntries());
    if (role === "root") attributes.delete(ROOT_NAME);
    for (const [name, value] of attributes) {
      this.#checkName(name, key, `has the metadata ${name}, whose name`);
      if (findForbidden(value) !== -1) this.#refuse(key, `has a control character in ${name}, which XML cannot hold`);
    }
    return attributes;
  }

  #checkName(name: string, key: Key | KeyName, subject: string): void {
    if (!isName(name)) {
      this.#refuse(key, `${subject} XML does not allow. Start with a letter or _, and use letters, digits, _, - and .`);
    }
    if (!this.#spelling.isWritable(name)) {
      this.#refuse(key, `${subject} cannot be written in the file's encoding. Convert the file to UTF-8 first`);
    }
  }
}

function differs({ value, attributes, changed, added }: Plan, old: Element): boolean {
  return (
    changed.size + added.length > 0 ||
    value !== valueOf(old.items) ||
    attributes.size !== old.attributes.length ||
    old.attributes.some((attribute) => attributes.get(attribute.name) !== attribute.value)
  );
}

function isUntouched(tree: KeyTree): boolean {
  return !tree.keyChanged && tree.changedParts().length === 0;
}

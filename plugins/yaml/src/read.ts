import { arrayPart, ElektraError, Key, type KeyName } from "@elektra/core";
import { DIRECTORY_PREFIX, EMPTY_MAP } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import {
  DOCUMENTS,
  isOwnMember,
  keyWithMetadata,
  lastIndex,
  type Leaf,
  leafOf,
  lookLikeElements,
  membersOf,
  META_TAG,
  metadataText,
  ownElement,
} from "./mapping.js";
import { parse } from "./parse.js";
import { isBase64, kindOf, scalarKey } from "./scalars.js";
import { type Node, resolved, type Syntax } from "./syntax.js";

export interface YamlFile extends Syntax {
  /** The collections that hold, at any depth, a member that no key stands for. An edit must not lose it. */
  readonly withUnnamed: ReadonlySet<Node>;
  /** One of its keys, whose origin tells which file it is. */
  readonly anyKey: Key | undefined;
}

export function read(text: string, context: ReadContext): YamlFile {
  const syntax = parse(text, context.fail);
  const reader = new Reader(context);
  for (const [index, { root }] of syntax.documents.entries()) {
    if (root)
      reader.value(root, index === 0 ? context.parent : context.parent.child(DOCUMENTS).child(arrayPart(index)));
  }
  return { ...syntax, withUnnamed: reader.withUnnamed, anyKey: reader.anyKey };
}

function byName({ name: a = "" }: Node, { name: b = "" }: Node): number {
  return a < b ? -1 : a === b ? 0 : 1;
}

class Reader {
  readonly withUnnamed = new Set<Node>();
  anyKey: Key | undefined;
  readonly #context: ReadContext;
  readonly #warned = new Set<Node>();
  readonly #arrayMetadata: Readonly<Record<string, string>>[] = [];
  #unnamed = 0;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  value(place: Node, name: KeyName): void {
    const node = resolved(place);
    const unnamed = this.#unnamed;
    if (node.kind === "scalar") this.#add(this.#scalarKey(node, name), place);
    else if (node.properties?.tag === META_TAG) this.#add(this.#leafKey(node, name), place);
    else if (node.kind === "seq") this.#array(node, name, place);
    else this.#map(node, name, place);
    if (this.#unnamed > unnamed) this.withUnnamed.add(node);
  }

  #add(key: Key, place: Node): void {
    this.anyKey = key;
    this.#context.add(key, place.body);
  }

  #scalarKey(node: Node, name: KeyName): Key {
    const kind = kindOf(node);
    if (kind === "binary" && !isBase64(node.text))
      this.#context.fail("A value with the tag !!binary must be Base64. Encode it, or remove the tag", node.body);
    return scalarKey(name, kind, node.text);
  }

  #leafKey(node: Node, name: KeyName): Key {
    const { fail } = this.#context;
    const { value, metadata }: Leaf =
      leafOf(node) ?? fail(`${META_TAG} needs a value and its metadata, as in [value, {name: text}]`, node.start);
    const key = this.#scalarKey(value, name);
    if (!metadata) return key;
    const entries = membersOf(metadata).map((entry) => [entry.name as string, metadataText(entry)] as const);
    try {
      return keyWithMetadata(name, kindOf(value), value.text, entries);
    } catch (error) {
      if (!(error instanceof ElektraError)) throw error;
      return fail("One of these is no valid name for metadata. Write a backslash as \\\\", metadata.start);
    }
  }

  #array(node: Node, name: KeyName, place: Node): void {
    const own = ownElement(node);
    const elements = own ? node.items.slice(1) : node.items;
    const { length } = elements;
    const metadata = (this.#arrayMetadata[length] ??= Object.freeze({ array: lastIndex(length) }));
    const key = own ? this.#leafKey(own, name).setMeta("array", metadata.array) : new Key(name, "", metadata);
    if (own) key.value = key.text.slice(DIRECTORY_PREFIX.length);
    this.#add(key, place);
    for (let index = 0; index < length; index++) this.value(elements[index] as Node, name.child(arrayPart(index)));
  }

  #map(node: Node, name: KeyName, place: Node): void {
    const isRoot = name === this.#context.parent;
    const all = membersOf(node);
    const members = this.#namedMembers(all, isRoot);
    const own = members.find(isOwnMember);
    if (own) this.#add(this.#leafKey(own, name), own);
    else if (all[0]?.name?.startsWith("#") && lookLikeElements(all.map((member) => member.name)))
      this.#add(new Key(name), place);
    if (all.length === 0 && !isRoot) this.#add(new Key(name.child(EMPTY_MAP)), place);
    for (let index = 0; index < members.length; index++) {
      const member = members[index] as Node;
      if (index + 1 < members.length && member.name === members[index + 1]?.name)
        this.#warn(member, "A later member has the same name, and only that one counts. Remove one of them");
      else if (member !== own) this.value(member, name.child(member.name as string));
    }
  }

  /** In the order of keys, which spares sorting all of them later. */
  #namedMembers(all: readonly Node[], isRoot: boolean): Node[] {
    const named: Node[] = [];
    for (const member of all) {
      if (this.#isNameable(member.name, isRoot)) named.push(member);
      else {
        this.#unnamed++;
        this.#warn(member, "No key can be named after this member. It stays in the file");
      }
    }
    return named.sort(byName);
  }

  #isNameable(name: string | undefined, isRoot: boolean): boolean {
    if (name === undefined || name.includes("\0")) return false;
    return !isRoot || (name === "" ? this.#context.parent.parts.length > 0 : name !== DOCUMENTS);
  }

  /** Once for a member, however many aliases lead to it. */
  #warn(member: Node, reason: string): void {
    if (!this.#warned.has(member)) this.#context.warn(reason, member.entryStart);
    this.#warned.add(member);
  }
}

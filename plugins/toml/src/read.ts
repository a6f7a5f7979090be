import { arrayPart, Key, type KeyName, type KeyValue } from "@elektra/core";
import type { ReadContext } from "@elektra/core/plugin";
import { commentMetadata, commentsAt, isEmpty } from "./comments.js";
import { parse } from "./parse.js";
import { origvalueOf, scalarAt, typeOf } from "./scalars.js";
import { type Document, isArray, isScalar, itemOf, type Node, ownValue } from "./syntax.js";

type Entry = readonly [name: string, value: string];

/** A key with more metadata than this is rare, and not worth a template. */
const MAX_TEMPLATE_ENTRIES = 20;

export function read(text: string, { parent, add, fail, warn }: ReadContext<unknown>): Document {
  const document = parse(text, fail);
  const keys = new KeyMaker(text);
  const visit = (node: Node, name: KeyName): void => {
    const key = keys.of(node, name);
    if (key) add(key, originOf(node));
    if (node.children.size === 0) return;
    const own = ownValue(node);
    // Keys are taken quickest in the order of their names.
    for (const part of [...node.children.keys()].sort()) {
      const child = node.children.get(part) as Node;
      if (child === own) continue;
      if (isNameable(name, part)) visit(child, name.child(part));
      else warn("No key can have an empty name directly below a namespace, so this one is passed over", child.start);
    }
  };
  visit(document.root, parent);
  return document;
}

export function isNameable(parent: KeyName, part: string): boolean {
  return part !== "" || parent.parts.length > 0;
}

function originOf(node: Node): number {
  const { item } = node;
  if (node.kind === "root") return ownValue(node)?.start ?? item?.lead ?? 0;
  return ownValue(node)?.start ?? (item && !item.host ? item.start : node.start);
}

/** The metadata `tomltype` of a table or an array. */
export function tomltypeOf(kind: Node["kind"]): string | undefined {
  return kind === "simpletable" || kind === "inlinetable" || kind === "tablearray" ? kind : undefined;
}

/** Makes the keys that stand for the nodes of one text. */
export class KeyMaker {
  readonly #text: string;
  /** Metadata is sorted once for each frozen object. Without these, that would take most of a read. */
  readonly #templates = new Map<string, Readonly<Record<string, string>>>();

  constructor(text: string) {
    this.#text = text;
  }

  /** A table that has no header of its own has a key only if there is something to say about it. */
  of(node: Node, name: KeyName): Key | undefined {
    const holder = isScalar(node) ? node : ownValue(node);
    const scalar = holder && scalarAt(this.#text, holder);
    const { size } = node.children;
    const common: Entry[] = [];
    const unique: Entry[] = [];
    const note = (entries: Entry[], entry: string, value: string | undefined): void => {
      if (value !== undefined) entries.push([entry, value]);
    };
    note(common, "type", scalar && typeOf(scalar));
    note(common, "tomltype", tomltypeOf(node.kind) ?? scalar?.style);
    note(unique, "origvalue", scalar && origvalueOf(scalar));
    note(unique, "order", (node.order ?? holder?.order)?.toString());
    if (isArray(node.kind)) note(unique, "array", size === 0 ? "" : arrayPart(size - 1));
    const comments = commentsAt(this.#text, itemOf(node));
    if (!isEmpty(comments)) {
      for (const entry of commentMetadata(comments)) (entry[0].includes("/s") ? common : unique).push(entry);
    }
    const isEmptyElement = node.kind === "element" && size === 0;
    if (!scalar && common.length + unique.length === 0 && !isEmptyElement) return undefined;
    return this.#key(name, scalar ? scalar.value : "", common, unique);
  }

  #key(name: KeyName, value: KeyValue, common: Entry[], unique: Entry[]): Key {
    if (common.length + unique.length > MAX_TEMPLATE_ENTRIES) return new Key(name, value, [...common, ...unique]);
    let shape = "";
    for (const entry of common) shape += entry[0] + entry[1];
    for (const entry of unique) shape += entry[0];
    let template = this.#templates.get(shape);
    if (!template) this.#templates.set(shape, (template = Object.freeze(Object.fromEntries([...common, ...unique]))));
    const key = new Key(name, value, template);
    for (const entry of unique) key.setMeta(entry[0], entry[1]);
    return key;
  }
}

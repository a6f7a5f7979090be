import { arrayPart } from "@elektra/core";
import { MAX_DEPTH, MAX_KEYS } from "@elektra/core/format";
import { literalKind } from "./literals.js";
import { Scanner } from "./scanner.js";
import type { ContainerKind, Document, Fail, Item, Node } from "./syntax.js";

// Scalars share these, and never add to them.
const NO_CHILDREN = new Map<string, Node>();
const NO_ITEMS: Item[] = [];

/** Parses TOML 1.1, which includes all of 1.0. The last line must have an end. */
export function parse(text: string, fail: Fail): Document {
  return new Parser(text, fail).document();
}

function asContainer(node: Node, kind: ContainerKind): Node {
  node.kind = kind;
  node.children = new Map();
  node.items = [];
  return node;
}

function place(
  node: Node,
  host: Node | undefined,
  lead: number,
  start: number,
  prefixEnd = start,
  keyEnd = start,
): Item {
  const item = { node, host, lead, start, prefixEnd, keyEnd, end: keyEnd, comma: -1 };
  host?.items.push(item);
  return (node.item = item);
}

class Parser {
  readonly #text: string;
  readonly #scanner: Scanner;
  readonly #fail: Fail;
  #count = 0;
  #order = 0;

  constructor(text: string, fail: Fail) {
    this.#text = text;
    this.#scanner = new Scanner(text, fail);
    this.#fail = fail;
  }

  document(): Document {
    const scanner = this.#scanner;
    const root = asContainer(this.#node(undefined, "", 0), "root");
    const sections: Node[] = [];
    let section = root;
    let lead = 0;
    for (let first; (first = scanner.nextOnAnyLine()) !== undefined; lead = ++scanner.at) {
      if (first === "[") sections.push((section = this.#header(root, lead)));
      else this.#pair(section, lead);
      if (scanner.nextAfterComment() !== "\n") scanner.expected("the end of the line. Text must be in quotes");
    }
    place(root, undefined, lead, scanner.at);
    return { text: this.#text, root, sections, comments: scanner.comments };
  }

  #header(root: Node, lead: number): Node {
    const scanner = this.#scanner;
    const start = scanner.at;
    const isElement = this.#text[start + 1] === "[";
    scanner.at += isElement ? 2 : 1;
    let table = root;
    for (;;) {
      const part = scanner.keyPart();
      table = table.children.get(part) ?? asContainer(this.#node(table, part, start), "implicit");
      if (scanner.next() !== ".") break;
      scanner.at++;
      if (table.kind === "tablearray") table = table.children.get(arrayPart(table.children.size - 1)) as Node;
      else if (table.item?.host)
        this.#fail("A part of this name is a value, which no table can extend. Rename one", start);
    }
    scanner.take(
      isElement ? "]]" : "]",
      `a dot or ${isElement ? "]]" : "]"}. A name with other signs must be in quotes`,
    );

    const isFree = table.kind === "implicit" && (!isElement || table.start === start);
    if (isFree) {
      table.kind = isElement ? "tablearray" : "simpletable";
      table.order = this.#order++;
    } else if (!isElement || table.kind !== "tablearray") {
      this.#fail("This name is defined already. Join the two definitions, or rename one", start);
    }
    if (isElement) table = asContainer(this.#node(table, arrayPart(table.children.size), start), "element");
    place(table, undefined, lead, start).end = scanner.at;
    for (let node: Node | undefined = table; node; node = node.parent) node.lastSection = table;
    return table;
  }

  #pair(host: Node, lead: number): Item {
    const scanner = this.#scanner;
    const start = scanner.at;
    let table = host;
    let part = scanner.keyPart();
    let prefixEnd = start;
    let keyEnd = scanner.at;
    while (scanner.next() === ".") {
      table = table.children.get(part) ?? asContainer(this.#node(table, part, start), "dotted");
      if (table.kind === "implicit") table.kind = "dotted";
      if (table.kind !== "dotted") {
        this.#fail("A part of this key is defined already, as a value or by a header. Move the key there", start);
      }
      scanner.at++;
      part = scanner.keyPart();
      prefixEnd = keyEnd;
      keyEnd = scanner.at;
    }
    scanner.take("=", "= after the key. A key with other signs must be in quotes");
    if (table.children.has(part)) this.#fail("This key is defined already. Remove or rename one of the two", start);

    scanner.next();
    const node = this.#node(table, part, scanner.at);
    node.order = this.#order++;
    const item = place(node, host, lead, start, prefixEnd, keyEnd);
    for (; table !== host; table = table.parent as Node) table.lastPair = item;
    return this.#value(item);
  }

  #value(item: Item): Item {
    const scanner = this.#scanner;
    const { node } = item;
    const first = this.#text[node.start];
    if (first === "[" || first === "{") this.#list(asContainer(node, first === "[" ? "array" : "inlinetable"));
    else if (first === '"' || first === "'") node.text = scanner.string();
    else {
      node.text = scanner.literal() || scanner.expected("a value");
      node.kind =
        literalKind(node.text) ??
        this.#fail("This is not a valid number, date, time, true or false. Text must be in quotes", node.start);
    }
    node.end = item.end = scanner.at;
    return item;
  }

  #list(list: Node): void {
    const scanner = this.#scanner;
    const closer = list.kind === "array" ? "]" : "}";
    for (let lead = ++scanner.at; scanner.nextOnAnyLine() !== closer;) {
      const item =
        list.kind === "array"
          ? this.#value(place(this.#node(list, arrayPart(list.items.length), scanner.at), list, lead, scanner.at))
          : this.#pair(list, lead);
      const isOnSameLine = scanner.next() === ",";
      const separator = scanner.nextOnAnyLine();
      if (separator === closer) break;
      if (separator !== ",") scanner.expected(`a comma or ${closer}`);
      item.comma = scanner.at++;
      lead = scanner.at;
      // A comment on the item's own line is not one of those before the next item.
      if (isOnSameLine && scanner.nextAfterComment() === "\n") lead = scanner.at;
    }
    scanner.at++;
  }

  /** A string, until it turns out to be something else. */
  #node(parent: Node | undefined, part: string, start: number): Node {
    const depth = parent ? parent.depth + 1 : 0;
    if (depth > MAX_DEPTH) this.#fail(`The file is nested more than ${MAX_DEPTH} levels deep`, start);
    if (++this.#count > MAX_KEYS) this.#fail(`The file has more than ${MAX_KEYS} values. Split it`, start);
    const node: Node = {
      kind: "string",
      part,
      parent,
      depth,
      start,
      end: start,
      text: "",
      children: NO_CHILDREN,
      items: NO_ITEMS,
      item: undefined,
      order: undefined,
      lastPair: undefined,
      lastSection: undefined,
    };
    parent?.children.set(part, node);
    return node;
  }
}

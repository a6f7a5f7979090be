import { MAX_DEPTH, MAX_KEYS } from "@elektra/core/format";
import { findForbidden, withoutLayout } from "./characters.js";
import { skipDoctype } from "./doctype.js";
import type { Attribute, Document, Element, Item } from "./document.js";
import { Entities } from "./entities.js";
import { type Report, Scanner } from "./scanner.js";

export function parse(text: string, fail: Report<never>, warn: Report<void>): Document {
  const forbidden = findForbidden(text);
  if (forbidden !== -1) fail("XML does not allow this control character. Remove it", forbidden);
  const scanner = new Scanner(text, fail);
  const entities = new Entities(text.length, warn);
  scanner.skipSpace();
  if (/^<\?xml\s/.test(text.slice(scanner.at, scanner.at + 6))) scanner.enclosed("<?", "?>", "declaration");

  let root: Element | undefined;
  let hasNotes = false;
  for (scanner.skipSpace(); !scanner.isDone; scanner.skipSpace()) {
    if (scanner.skipNote() || (!root && skipDoctype(scanner, entities))) hasNotes = true;
    else if (root) scanner.fail("Only comments may follow the root element. Move this into it");
    else if (scanner.sees("<")) root = new Parser(entities).element(scanner, 0);
    else scanner.fail("Expected an element, which starts with <");
  }
  return { root, hasNotes };
}

class Parser {
  readonly #entities: Entities;
  #count = 0;

  constructor(entities: Entities) {
    this.#entities = entities;
  }

  element(scanner: Scanner, depth: number): Element {
    if (depth > MAX_DEPTH) scanner.fail(`Elements are nested more than ${MAX_DEPTH} levels deep`);
    if (++this.#count > MAX_KEYS) scanner.fail(`The file has more than ${MAX_KEYS} elements. Split it`);
    const start = scanner.at++;
    const name = scanner.name("Expected the name of an element. Write &lt; for a less-than sign");
    const attributes = this.#attributes(scanner);
    if (scanner.take("/>")) {
      return { kind: "element", name, attributes, inner: undefined, items: [], start, end: scanner.at };
    }
    const innerStart = ++scanner.at;
    const items = this.#content(scanner, depth + 1);
    const inner = { start: innerStart, end: scanner.at };
    if (!scanner.take("</")) scanner.fail(`<${name}> is never closed. Add </${name}>`, start);
    const isSame = scanner.take(name);
    scanner.skipSpace();
    if (!isSame || !scanner.take(">")) scanner.fail(`Expected </${name}> here`, inner.end);
    return { kind: "element", name, attributes, inner, items, start, end: scanner.at };
  }

  /** Stops at the `>` or `/>` that ends the tag. */
  #attributes(scanner: Scanner): Attribute[] {
    const attributes: Attribute[] = [];
    let names: Set<string> | undefined;
    for (;;) {
      const start = scanner.at;
      const isApart = scanner.skipSpace();
      if (scanner.sees(">") || scanner.sees("/>")) return attributes;
      if (!isApart) scanner.fail("Expected a space, or > to end the tag");
      const nameStart = scanner.at;
      const name = scanner.name("Expected an attribute, or > to end the tag");
      if (names?.has(name)) scanner.fail(`The attribute ${name} is given twice. Remove one`, nameStart);
      (names ??= new Set()).add(name);
      const opening = scanner.match(/[ \t\n\r]*=[ \t\n\r]*["']/y) ?? scanner.fail(`Expected ="…" after ${name}`);
      const quote = opening.slice(-1);
      const valueStart = scanner.at;
      const value = this.#attributeValue(scanner, quote === '"' ? /[^"&<]*/y : /[^'&<]*/y);
      if (!scanner.take(quote)) scanner.fail(`This value never ends. Close it with ${quote}`, valueStart - 1);
      attributes.push({ name, value, start, nameStart, valueStart, end: scanner.at });
    }
  }

  #attributeValue(scanner: Scanner, plain: RegExp): string {
    let value = "";
    for (;;) {
      value += scanner.match(plain)?.replace(/[\t\n\r]/g, " ") ?? "";
      if (scanner.sees("<")) scanner.fail("An attribute cannot hold <. Write &lt;, or add the missing quote");
      if (!scanner.sees("&")) return value;
      value += this.#entities.resolve(scanner, (entity) => this.#attributeValue(entity, /[^&<]*/y)) ?? "";
    }
  }

  /** Stops at an end tag, or at the end of the text. */
  #content(scanner: Scanner, depth: number): Item[] {
    const items: Item[] = [];
    while (!scanner.isDone && !scanner.sees("</")) {
      const start = scanner.at;
      if (!scanner.sees("<")) this.#text(scanner, depth, items);
      else if (scanner.skipNote()) items.push({ kind: "note", start, end: scanner.at });
      else {
        const value = scanner.enclosed("<![CDATA[", "]]>", "CDATA section");
        if (value === undefined) items.push(this.element(scanner, depth));
        else items.push({ kind: "cdata", value: withLineFeeds(value, scanner), start, end: scanner.at });
      }
    }
    return items;
  }

  /** Adds the text up to the next markup, which may be that of an entity. */
  #text(scanner: Scanner, depth: number, items: Item[]): void {
    const start = scanner.at;
    let value = "";
    for (;;) {
      const plain = scanner.match(/[^&<]*/y) ?? "";
      const end = scanner.at;
      const closer = plain.indexOf("]]>");
      if (closer !== -1) scanner.fail("Text cannot hold ]]>. Write ]]&gt;", end - plain.length + closer);
      value += withLineFeeds(plain, scanner);
      const found = scanner.sees("&") ? this.#entities.resolve(scanner, (entity) => this.#entity(entity, depth)) : [];
      if (typeof found === "string") {
        value += found;
        continue;
      }
      const kept = withoutLayout(scanner.text, start, end);
      if (kept) {
        const [from, to] = kept;
        items.push({ kind: "text", value: value.slice(from - start, value.length - (end - to)), start: from, end: to });
      }
      if (scanner.at > end) items.push({ kind: "inclusion", items: found ?? [], start: end, end: scanner.at });
      return;
    }
  }

  /** The text of an entity, or its items if it holds markup. */
  #entity(scanner: Scanner, depth: number): string | Item[] {
    if (!/[<&]/.test(scanner.text)) return scanner.text;
    const items = this.#content(scanner, depth);
    if (!scanner.isDone) scanner.fail("An end tag has no start tag. Remove it");
    const [only, another] = items;
    return only?.kind === "text" && !another ? only.value : items;
  }
}

/** In an entity's text, a carriage return was asked for by a reference. */
function withLineFeeds(text: string, { isFile }: Scanner): string {
  return isFile && text.includes("\r") ? text.replaceAll("\r", "\n") : text;
}

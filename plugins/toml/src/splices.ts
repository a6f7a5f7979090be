import type { Edit } from "@elektra/core/plugin";
import { inlineCommentAt } from "./comments.js";
import { endOf, spliceList } from "./lists.js";
import type { Placement } from "./placements.js";
import { inOrder } from "./render.js";
import { countBelow } from "./sorted.js";
import { deletion, indentAt, insertion, lineEnd, spaceEnd, spaceStart } from "./spacing.js";
import { spellKey } from "./strings.js";
import { type Document, headerOf, isList, type Item, type Node } from "./syntax.js";

/** Turns replacements, removals and placed text into edits. Every comment stays, unless it has moved with its key. */
export class Splices {
  readonly #document: Document;
  readonly #text: string;
  readonly #moved: ReadonlySet<Item>;
  readonly #edits: Edit[] = [];
  readonly #removed = new Set<Item>();
  /** The old arrays and inline tables that other values have replaced. */
  readonly #replaced: Item[] = [];
  readonly #unused: Node[] = [];

  constructor(document: Document, moved: ReadonlySet<Item>) {
    this.#document = document;
    this.#text = document.text;
    this.#moved = moved;
  }

  add(edit: Edit): void {
    this.#edits.push(edit);
  }

  replace(value: Node, text: string): void {
    this.add({ start: value.start, end: value.end, text });
    if (isList(value)) this.#replaced.push(value.item as Item);
  }

  remove(node: Node): void {
    if (node.item) this.#removed.add(node.item);
    if (!isList(node)) for (const child of node.children.values()) this.remove(child);
  }

  /** A table needs no header for the tables below it. */
  removeHeaderIfUnused(table: Node): void {
    this.#unused.push(table);
  }

  edits(placements: readonly Placement[]): Edit[] {
    const text = this.#text;
    const removed = this.#removed;
    const filled = placements.filter(({ pairs }) => pairs.length > 0);
    const hosts = new Set(filled.map(({ host }) => host));
    for (const table of this.#unused) {
      if (!hosts.has(table) && table.items.every((item) => removed.has(item))) removed.add(table.item as Item);
    }
    const lists = new Map<Node, string[][]>();
    for (const { host } of [...removed, ...filled]) if (host && isList(host)) lists.set(host, []);
    for (const { host, pairs } of filled) lists.get(host)?.push(inOrder(pairs));

    // Of the insertions at one offset, the earlier in this list comes first.
    const edits = [
      ...this.#edits,
      ...[...lists].flatMap(([list, added]) => spliceList(text, list, removed, added.flat())),
      ...filled.flatMap((placement) => this.#pairs(placement)),
      ...placements.flatMap((placement) => this.#sections(placement)),
      ...this.#newHeaders(placements),
      ...[...removed, ...this.#replaced].flatMap((item) => this.#rescue(item)),
      ...[...removed].flatMap((item) => (isList(item.host) ? this.#movedComments(item) : this.#lineRemoval(item))),
    ];
    // Neighbouring removals may claim the same white space.
    let done = 0;
    return edits
      .sort((a, b) => a.start - b.start || a.end - b.end)
      .map((edit) => ({ start: Math.max(edit.start, done), end: (done = Math.max(edit.end, done)), text: edit.text }));
  }

  #pairs({ host, afterPair, pairs, pairStyle }: Placement): Edit[] {
    if (isList(host) || !host.item) return [];
    const lines = inOrder(pairs).map((pair) => `${pairStyle.indent}${pair}\n`);
    const at = afterPair ? lineEnd(this.#text, afterPair.end) + 1 : this.#endOfPairs(host);
    return [insertion(at, lines.join(""))];
  }

  #endOfPairs(table: Node): number {
    const last = table.items.at(-1) ?? (table.kind === "root" ? undefined : table.item);
    if (last) return lineEnd(this.#text, last.end) + 1;
    // Comments that an empty line sets apart from the first header are about the file, and stay at its top.
    const first = this.#document.sections[0]?.item;
    if (!first) return this.#text.length;
    const lines = this.#text.slice(0, spaceStart(this.#text, first.start)).split("\n").slice(0, -1);
    const top = lines.slice(0, lines.findLastIndex((line) => !line.includes("#")) + 1);
    return top.reduce((length, line) => length + line.length + 1, 0);
  }

  #sections({ afterSection, sections }: Placement): Edit[] {
    if (sections.length === 0) return [];
    const text = this.#text;
    // Comments that touch a table's last line, and no header, still belong to it.
    const end = this.#endOfPairs(afterSection);
    let at = end;
    while (text[spaceEnd(text, at)] === "#") at = lineEnd(text, at) + 1;
    return [insertion(text[spaceEnd(text, at)] === "[" ? end : at, inOrder(sections).join(""))];
  }

  /** A table that was implicit gets its header before those that named it so far. */
  #newHeaders(placements: readonly Placement[]): Edit[] {
    const pairs = new Map<Node, string[]>();
    for (const { host, pairs: pieces, pairStyle } of placements.toReversed()) {
      if (host.kind !== "implicit") continue;
      pairs.set(host, [...(pairs.get(host) ?? []), ...inOrder(pieces).map((pair) => `${pairStyle.indent}${pair}\n`)]);
    }
    if (pairs.size === 0) return [];
    const headers = new Map(this.#document.sections.map(({ item }) => [item?.start, item as Item]));
    return placements.toReversed().flatMap(({ host, path, sectionStyle, isHeaded }) => {
      const lines = pairs.get(host);
      if (!lines || path.length > 0 || (lines.length === 0 && !isHeaded)) return [];
      const { lead } = headers.get(host.start) as Item;
      const header = `${lead === 0 ? "" : sectionStyle.lead}[${spellKey(headerOf(host))}]\n`;
      return [insertion(lead, header + lines.join(""))];
    });
  }

  #lineRemoval(item: Item): Edit[] {
    const text = this.#text;
    const next = lineEnd(text, item.end) + 1;
    if (this.#moved.has(item)) return [deletion(item.lead, next)];
    const comment = inlineCommentAt(text, item);
    if (comment !== undefined) return [deletion(item.start, comment)];
    const start = spaceStart(text, item.start);
    const isBelowEmptyLine = start > item.lead && indentAt(text, start - 1) !== undefined;
    return [deletion(!item.host && isBelowEmptyLine ? spaceStart(text, start - 1) : start, next)];
  }

  #movedComments(item: Item): Edit[] {
    const text = this.#text;
    return this.#commentsOfMoved(item).map((at) =>
      deletion(spaceStart(text, at) - (indentAt(text, at) === undefined ? 0 : 1), lineEnd(text, at)),
    );
  }

  /** The comments within an item that goes. They get lines of their own above it, or above the line that it is in. */
  #rescue(item: Item): Edit[] {
    const text = this.#text;
    const inner = this.#commentsBetween(item.start, this.#removed.has(item) ? endOf(item) : item.end);
    if (inner.length === 0) return [];
    const moved = new Set(this.#itemsIn(item).flatMap((each) => this.#commentsOfMoved(each)));
    let outer = item;
    while (indentAt(text, outer.start) === undefined) outer = outer.host?.item as Item;
    const indent = indentAt(text, outer.start) ?? "";
    const lines = inner.filter((at) => !moved.has(at)).map((at) => indent + text.slice(at, lineEnd(text, at)));
    const start = outer.start - indent.length;
    // The removal of a line from a list takes the line end before it.
    return lines.map((line) =>
      isList(outer.host) ? insertion(start - 1, `\n${line}`) : insertion(start, `${line}\n`),
    );
  }

  #itemsIn(item: Item): Item[] {
    return [item, ...item.node.items.flatMap((inner) => this.#itemsIn(inner))];
  }

  #commentsOfMoved(item: Item): number[] {
    if (!this.#moved.has(item)) return [];
    const inline = inlineCommentAt(this.#text, item);
    return [...this.#commentsBetween(item.lead, item.start), ...(inline === undefined ? [] : [inline])];
  }

  #commentsBetween(start: number, end: number): readonly number[] {
    const { comments } = this.#document;
    return comments.slice(countBelow(comments, start), countBelow(comments, end));
  }
}

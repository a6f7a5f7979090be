import { type Element, type Item, notesOf, type Piece, valueOf } from "./document.js";
import type { Plan } from "./plan.js";
import type { Spelling } from "./spelling.js";
import { indentAt, render, type Style } from "./style.js";

/** One thing between an element's tags, with the white space before it. */
export interface Entry {
  gap: string;
  kind: Item["kind"];
  /** What stays of the old text, or new text. */
  source: Item | string;
}

/** What stands between an element's tags, while it is being edited. */
export class Content {
  entries: Entry[];
  /** The white space before the end tag. */
  tail: string;
  readonly #text: string;
  readonly #element: Element;

  constructor(text: string, element: Element) {
    const { inner = { start: 0, end: 0 }, items } = element;
    const gapBefore = (index: number, end: number): string => text.slice(items[index - 1]?.end ?? inner.start, end);
    this.entries = items.map((item, index) => ({ gap: gapBefore(index, item.start), kind: item.kind, source: item }));
    this.tail = gapBefore(items.length, inner.end);
    this.#text = text;
    this.#element = element;
  }

  /** Of a value that markup divides, the pieces at both ends stay as far as they still fit. */
  setValue(value: string, spelling: Spelling): void {
    if (value === valueOf(this.#element.items)) return;
    const pieces = this.entries.filter(({ kind }) => kind === "text" || kind === "cdata");
    const pieceAt = (index: number): string => (pieces[index]?.source as Piece).value;
    let [first, last, rest] = [0, pieces.length - 1, value];
    while (first < last && rest.startsWith(pieceAt(first))) rest = rest.slice(pieceAt(first++).length);
    while (first < last && rest.endsWith(pieceAt(last))) rest = rest.slice(0, rest.length - pieceAt(last--).length);

    const target = pieces[first] ?? { gap: "", kind: "text", source: "" };
    if (pieces.length === 0) this.entries.unshift(target);
    const cdata = target.kind === "cdata" ? spelling.cdata(rest) : undefined;
    target.source = cdata ?? spelling.text(rest);
    if (cdata === undefined) target.kind = "text";
    // To other programs the blank lines around a plain value are a part of it, so they go with it.
    if (this.entries.length === 1 && target.kind === "text") target.gap = this.tail = "";
    const obsolete = new Set(pieces.slice(target.source === "" ? first : first + 1, Math.max(last, 0) + 1));
    this.entries = this.entries.filter((entry) => entry.source !== "" && !obsolete.has(entry));
  }

  /** A new element follows the last of its name, or else the last of all, and that one's comments on the same line. */
  add(plans: readonly Plan[], style: Style, lineEnd: string): void {
    if (plans.length === 0) return;
    const { entries } = this;
    const last = entries.findLastIndex(({ kind }) => kind === "element");
    if (last === -1) {
      this.#addFirst(plans, style, lineEnd);
      return;
    }
    const lastOf = new Map<string, number>();
    for (const [index, { source }] of entries.entries()) if (isElement(source)) lastOf.set(source.name, index);
    const additions = new Map<number, Entry[]>();
    // Sorted so that an element stays next to the others of its name.
    for (const plan of plans.toSorted((a, b) => Number(lastOf.has(b.name)) - Number(lastOf.has(a.name)))) {
      const model = lastOf.get(plan.name) ?? last;
      let at = model;
      while (entries[at + 1]?.kind === "note" && isInline(entries[at + 1])) at++;
      const next = entries[at + 1];
      const gap = next && isInline(next) ? next.gap : (entries[model] as Entry).gap;
      const group = additions.get(at) ?? [];
      group.push({ gap, kind: "element", source: render(plan, indentOf(gap), style) });
      additions.set(at, group);
    }
    this.entries = entries.flatMap((entry, index) => [entry, ...(additions.get(index) ?? [])]);
  }

  #addFirst(plans: readonly Plan[], style: Style, lineEnd: string): void {
    const outer = indentOf(this.tail) ?? (lineEnd === "" ? undefined : indentAt(this.#text, this.#element.start));
    const indent = outer === undefined ? undefined : outer + style.unit;
    const gap = indent === undefined ? "" : (lineEnd || "\n") + indent;
    for (const plan of plans) this.entries.push({ gap, kind: "element", source: render(plan, indent, style) });
    if (outer !== undefined && !this.tail.includes("\n")) this.tail = lineEnd + outer;
  }

  /** An element takes its line with it, and leaves its comments in its place. */
  remove(isRemoved: (element: Element) => boolean): void {
    const kept: Entry[] = [];
    let vacated: string | undefined;
    for (const entry of this.entries) {
      const { source } = entry;
      const gap = vacated !== undefined && isInline(entry) ? vacated : entry.gap;
      vacated = undefined;
      if (!isElement(source) || !isRemoved(source)) {
        kept.push({ ...entry, gap });
        continue;
      }
      const notes = notesOf(source);
      const between = gap.includes("\n") ? gap.slice(gap.lastIndexOf("\n")) : gap;
      for (const [index, note] of notes.entries())
        kept.push({ gap: index ? between : gap, kind: "note", source: note });
      if (notes.length === 0 && gap.includes("\n")) vacated = gap;
    }
    // The end tag had its own line only for the sake of the children.
    const wasForChildren = kept.length < this.entries.length && !kept.some(({ kind }) => kind === "element");
    if (wasForChildren && kept.length > 0 && kept.every(isInline)) this.tail = "";
    this.entries = kept;
  }

  /** White space next to text would become a part of the value, unless a line end parts the two. */
  separateText(): void {
    const trimmed = (gap: string, before: Entry | undefined, after: Entry | undefined): string => {
      if (before?.kind !== "text" && after?.kind !== "text") return gap;
      if (before?.kind === after?.kind || !gap.includes("\n")) return "";
      return before?.kind === "text" ? gap.slice(gap.indexOf("\n")) : gap.slice(0, gap.lastIndexOf("\n") + 1);
    };
    for (const [index, entry] of this.entries.entries()) entry.gap = trimmed(entry.gap, this.entries[index - 1], entry);
    this.tail = trimmed(this.tail, this.entries.at(-1), undefined);
  }
}

export function isElement(source: Item | string): source is Element {
  return typeof source !== "string" && source.kind === "element";
}

function isInline(entry: Entry | undefined): boolean {
  return entry?.gap.includes("\n") === false;
}

function indentOf(gap: string): string | undefined {
  return gap.includes("\n") ? gap.slice(gap.lastIndexOf("\n") + 1) : undefined;
}

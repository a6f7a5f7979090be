import type { Edit } from "@elektra/core/plugin";
import { Content, isElement } from "./content.js";
import type { Element } from "./document.js";
import type { Plan } from "./plan.js";
import type { Style } from "./style.js";

/** What stands between the children of the root in libelektra's files. */
export const BLANK_LINE = "\n\n";

/** The edits that make the root element follow its plan. */
export function splice(text: string, root: Element, plan: Plan, style: Style): Edit[] {
  const splicer = new Splicer(text, root, style);
  splicer.element(root, plan);
  return splicer.finish();
}

/** Goes through the new text in order, as spans that stay and text that is new. What it passes over is removed. */
class Splicer {
  readonly #edits: Edit[] = [];
  readonly #text: string;
  readonly #root: Element;
  readonly #style: Style;
  #done: number;
  #pending = "";

  constructor(text: string, root: Element, style: Style) {
    this.#text = text;
    this.#root = root;
    this.#style = style;
    this.#done = root.start;
  }

  finish(): Edit[] {
    this.#keep(this.#root.end, this.#root.end);
    return this.#edits;
  }

  element(old: Element, plan: Plan): void {
    const content = new Content(this.#text, old);
    content.setValue(plan.value, this.#style.spelling);
    content.add(plan.added, this.#style, this.#firstLineEnd(old));
    content.remove((child) => plan.changed.get(child) === null);
    content.separateText();

    const tagEnd = this.#startTag(old, plan);
    const { inner } = old;
    if (content.entries.length === 0 && (!inner || this.#closesItself(old, content.tail))) {
      if (inner) this.#pending += this.#style.emptyEnd;
      else this.#keep(tagEnd, old.end);
      return;
    }
    if (inner) this.#keep(tagEnd, inner.start);
    else this.#pending += ">";
    for (const { gap, source } of content.entries) {
      this.#pending += gap;
      const change = isElement(source) && plan.changed.get(source);
      if (change) this.element(source, change);
      else if (typeof source === "string") this.#pending += source;
      else this.#keep(source.start, source.end);
    }
    this.#pending += content.tail;
    if (inner && plan.name === old.name) this.#keep(inner.end, old.end);
    else this.#pending += `</${plan.name}>`;
  }

  /** What goes before a first child. A root like `<a/>` is filled as a new file's is, and `<a></a>` keeps its line. */
  #firstLineEnd(element: Element): string {
    if (element !== this.#root) return "\n";
    return element.inner ? (element.items.length > 0 ? "\n" : "") : BLANK_LINE;
  }

  /** Whether an element that is empty now goes back to `<a/>`. */
  #closesItself(element: Element, tail: string): boolean {
    const lostChildren = element.items.some(({ kind }) => kind === "element");
    return lostChildren && (element !== this.#root || tail === BLANK_LINE);
  }

  /** Writes the name and the attributes, and returns where they ended in the old text. */
  #startTag({ start, name, attributes }: Element, plan: Plan): number {
    const text = this.#text;
    const { spelling } = this.#style;
    this.#keep(start, start + 1);
    this.#pending += plan.name;
    const added = new Map(plan.attributes);
    for (const attribute of attributes) {
      const value = added.get(attribute.name);
      added.delete(attribute.name);
      if (value === undefined) continue;
      const quote = text.charAt(attribute.end - 1);
      this.#keep(attribute.start, value === attribute.value ? attribute.end : attribute.valueStart);
      if (value !== attribute.value) this.#pending += spelling.attribute(value, quote) + quote;
    }

    const last = attributes.at(-1);
    const lead = last ? text.slice(last.start, last.nameStart) : " ";
    const opening = last ? text.slice(last.nameStart + last.name.length, last.valueStart) : `=${this.#style.quote}`;
    const quote = opening.slice(-1);
    for (const [entry, value] of added)
      this.#pending += lead + entry + opening + spelling.attribute(value, quote) + quote;
    return last?.end ?? start + 1 + name.length;
  }

  #keep(start: number, end: number): void {
    const old = this.#text.slice(this.#done, start);
    const text = this.#pending;
    if (old !== text) {
      // The line end that both start with is spared, in case the file mixes its line ends.
      const spared = old.startsWith("\n") && text.startsWith("\n") ? 1 : 0;
      this.#edits.push({ start: this.#done + spared, end: start, text: text.slice(spared) });
    }
    this.#pending = "";
    this.#done = end;
  }
}

import type { Node, Span, Syntax } from "./parse.js";

/** How new text is laid out at one place in a file. */
export interface Style {
  /** The indentation of the line, if items go on lines of their own. */
  readonly indent: string | undefined;
  /** One level of indentation. */
  readonly unit: string;
  /** What stands between a member's name and its value. */
  readonly colon: string;
  /** What follows a comma on one line. */
  readonly gap: string;
  /** An empty container spans three lines, as it does in libelektra's files. */
  readonly isNewFile?: boolean;
}

export const NEW_FILE: Style = { indent: "", unit: "    ", colon: ": ", gap: " ", isNewFile: true };

const isSpace = (character: string | undefined): boolean => character === " " || character === "\t";

/** Answers questions about the white space and comments of a text. */
export class Layout {
  readonly text: string;
  readonly #comments: readonly Span[];

  constructor(text: string, { comments }: Syntax) {
    this.text = text;
    this.#comments = comments;
  }

  spaceStart(offset: number): number {
    let at = offset;
    while (isSpace(this.text[at - 1])) at--;
    return at;
  }

  spaceEnd(offset: number): number {
    let at = offset;
    while (isSpace(this.text[at])) at++;
    return at;
  }

  /** The white space before `offset`, if nothing else precedes it on its line. */
  indentAt(offset: number): string | undefined {
    const start = this.spaceStart(offset);
    return start === 0 || this.text[start - 1] === "\n" ? this.text.slice(start, offset) : undefined;
  }

  lineIndent(offset: number): string {
    const start = this.text.lastIndexOf("\n", offset) + 1;
    return this.text.slice(start, this.spaceEnd(start));
  }

  /** The end of the line, if only comments and white space follow `offset` on it. */
  lineEndAfter(offset: number): number | undefined {
    for (let at = this.spaceEnd(offset); ;) {
      if (this.text[at] === "\n") return at;
      const comment = this.#comments[this.#firstCommentFrom(at)];
      if (comment?.start !== at) return undefined;
      at = this.spaceEnd(comment.end);
    }
  }

  /** The comments in a part of the text that is going away, ready to stand in its place. */
  rescueComments(start: number, end: number): string {
    const comments = this.#comments.slice(this.#firstCommentFrom(start), this.#firstCommentFrom(end));
    if (comments.length === 0) return "";
    const newLine = `\n${this.lineIndent(start)}`;
    const ownLines = this.indentAt(start) !== undefined;
    return comments
      .map((span) => this.text.slice(span.start, span.end))
      .map((comment) => comment + (ownLines || comment.startsWith("//") ? newLine : " "))
      .join("");
  }

  /** The style of a container's items: that of its last item, or else the one that surrounds it. */
  styleIn(node: Node, outer: Style): Style {
    const last = node.items.at(-1);
    if (!last) return outer;
    const previous = node.items.at(-2);
    const indent = this.indentAt(last.itemStart);
    const around = indent === undefined ? "" : this.lineIndent(node.start);
    const unit = indent !== undefined && indent.startsWith(around) ? indent.slice(around.length) : outer.unit;
    const between = this.text.slice(last.nameEnd, last.start);
    // Several spaces align the values of a column, which a name of another length would not fit.
    const colon = /^[ \t]*:[ \t]*$/.test(between) ? between.replace(/[ \t]{2,}/g, " ") : outer.colon;
    const spacing = previous && this.text.slice(previous.comma + 1, last.itemStart);
    const gap =
      spacing !== undefined && /^[ \t]*$/.test(spacing)
        ? spacing
        : node.kind === "object"
          ? colon.split(":")[1]
          : undefined;
    return { indent, unit, colon, gap: gap ?? outer.gap };
  }

  #firstCommentFrom(offset: number): number {
    let low = 0;
    for (let high = this.#comments.length; low < high;) {
      const middle = (low + high) >>> 1;
      if ((this.#comments[middle] as Span).start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

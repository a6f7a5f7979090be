import type { Node } from "./syntax.js";

export interface Comment {
  readonly start: number;
  /** From the `#` to the end of the line. */
  readonly text: string;
}

const SPACE = 0x20;
const TAB = 0x09;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const HASH = 0x23;

function isSpace(code: number): boolean {
  return code === SPACE || code === TAB;
}

/** Answers questions about the white space and comments of a text whose last line has its end. */
export class Layout {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  lineStart(at: number): number {
    return at === 0 ? 0 : this.text.lastIndexOf("\n", at - 1) + 1;
  }

  lineEnd(at: number): number {
    const end = this.text.indexOf("\n", at);
    return end === -1 ? this.text.length : end;
  }

  column(at: number): number {
    return at - this.lineStart(at);
  }

  spaceStart(at: number): number {
    while (isSpace(this.text.charCodeAt(at - 1))) at--;
    return at;
  }

  spaceEnd(at: number): number {
    while (isSpace(this.text.charCodeAt(at))) at++;
    return at;
  }

  spaceBefore(at: number): string {
    return this.text.slice(this.spaceStart(at), at);
  }

  startsLine(at: number): boolean {
    const start = this.spaceStart(at);
    return start === 0 || this.text[start - 1] === "\n";
  }

  /** Whether this character is here with white space after it. */
  isSign(at: number, sign: string): boolean {
    return this.text[at] === sign && this.text.charCodeAt(at + 1) <= SPACE;
  }

  /** The first offset from here that is neither white space nor in a comment. */
  tokenAfter(at: number): number {
    const { text } = this;
    for (let inComment = false; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === HASH) inComment = true;
      else if (code === NEWLINE || code === RETURN) inComment = false;
      else if (code > SPACE && !inComment) return at;
    }
    return text.length;
  }

  /** Where the next document's `---` or content is: past byte-order marks, directives and end markers. */
  documentStart(at: number): number {
    for (;;) {
      at = this.tokenAfter(at);
      if (this.text[at] === "\ufeff") at++;
      else if (this.text[at] === "%") at = this.lineEnd(at);
      else if (this.text.startsWith("..", at) && this.isSign(at + 2, ".") && this.column(at) === 0) at += 3;
      else return at;
    }
  }

  /** The end of a block scalar's last line that is not empty, or else of its header. */
  contentEnd(start: number, end: number, indent: number): number {
    if (indent === -1) return start - 1;
    let lineEnd = end - 1;
    while (lineEnd >= start) {
      const lineStart = this.lineStart(lineEnd);
      if (lineEnd - lineStart > indent) break;
      lineEnd = lineStart - 1;
    }
    return lineEnd;
  }

  /** The comments between two offsets, where no scalars are but those of `node` and its entry. */
  comments(node: Node, from: number, to: number): Comment[] {
    const found: Comment[] = [];
    let at = from;
    const scan = (end: number): void => {
      for (; at < end; at++) {
        if (this.text.charCodeAt(at) !== HASH) continue;
        const before = this.text.charCodeAt(at - 1);
        if (at > 0 && !isSpace(before) && before !== NEWLINE) continue;
        const start = at;
        at = this.lineEnd(at);
        found.push({ start, text: this.text.slice(start, at) });
      }
    };
    const walk = ({ key, kind, style, body, end, items }: Node): void => {
      if (key && key.start >= from) walk(key);
      for (const item of items) walk(item);
      if (kind !== "scalar") return;
      scan(style === "literal" || style === "folded" ? this.lineEnd(body) : body);
      at = Math.max(at, end);
    };
    walk(node);
    scan(to);
    return found;
  }
}

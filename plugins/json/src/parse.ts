import { MAX_DEPTH, MAX_KEYS } from "@elektra/core/format";

export type ScalarKind = "string" | "number" | "boolean" | "null";

/** A value with its place in the text. */
export interface Node {
  readonly kind: ScalarKind | "object" | "array";
  readonly start: number;
  end: number;
  /** A string's content, or another scalar's spelling. */
  text: string;
  /** A container's members or elements. */
  readonly items: Node[];
  /** A member's name. */
  name: string;
  /** Where a member's name starts and ends. Both are `start` for any other value. */
  itemStart: number;
  nameEnd: number;
  /** Where the comma after it is, or -1. */
  comma: number;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Syntax {
  /** Undefined if the text has only white space and comments. */
  readonly root: Node | undefined;
  readonly comments: readonly Span[];
}

type Fail = (reason: string, offset: number) => never;

const NO_ITEMS: Node[] = [];
// eslint-disable-next-line no-control-regex -- JSON forbids control characters in strings
const PLAIN_RUN = /[^"\\\0-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORD = /[\w.+-]*/y;
export const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** Parses JSON, with the comments and trailing commas that tsconfig.json allows. */
export function parse(text: string, fail: Fail): Syntax {
  return new Parser(text, fail).document();
}

class Parser {
  readonly #text: string;
  readonly #fail: Fail;
  readonly #comments: Span[] = [];
  #at = 0;
  #count = 0;

  constructor(text: string, fail: Fail) {
    this.#text = text;
    this.#fail = fail;
  }

  document(): Syntax {
    const root = this.#next() === undefined ? undefined : this.#value(0);
    if (this.#next() !== undefined) this.#expected("the end of the file");
    return { root, comments: this.#comments };
  }

  /** Steps over white space and comments, and returns the character after them. */
  #next(): string | undefined {
    const text = this.#text;
    for (;;) {
      const code = text.charCodeAt(this.#at);
      if (code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d) this.#at++;
      else if (code === 0x2f) this.#comment();
      else return text[this.#at];
    }
  }

  #comment(): void {
    const start = this.#at;
    if (this.#text.startsWith("//", start)) {
      const end = this.#text.indexOf("\n", start);
      this.#at = end === -1 ? this.#text.length : end;
    } else if (this.#text.startsWith("/*", start)) {
      const end = this.#text.indexOf("*/", start + 2);
      if (end === -1) this.#fail("This comment is never closed with */", start);
      this.#at = end + 2;
    } else this.#fail("A comment starts with // or /*", start);
    this.#comments.push({ start, end: this.#at });
  }

  #value(depth: number): Node {
    const first = this.#next();
    const start = this.#at;
    if (first === "{" || first === "[") return this.#container(first === "{" ? "object" : "array", depth);
    if (first === '"') return this.#node("string", start, this.#string(), NO_ITEMS);
    const word = this.#word();
    const kind = word === "true" || word === "false" ? "boolean" : word === "null" ? word : "number";
    if (kind === "number" && !NUMBER.test(word)) {
      this.#expected("a value: a string in double quotes, a number, true, false, null, an object or an array");
    }
    this.#at += word.length;
    return this.#node(kind, start, word, NO_ITEMS);
  }

  #node(kind: Node["kind"], start: number, text: string, items: Node[]): Node {
    if (++this.#count > MAX_KEYS) this.#fail(`The file has more than ${MAX_KEYS} values. Split it`, start);
    return { kind, start, end: this.#at, text, items, name: "", itemStart: start, nameEnd: start, comma: -1 };
  }

  #container(kind: "object" | "array", depth: number): Node {
    if (depth === MAX_DEPTH) this.#fail(`The file is nested more than ${MAX_DEPTH} levels deep`, this.#at);
    const node = this.#node(kind, this.#at++, "", []);
    const closer = kind === "object" ? "}" : "]";
    while (this.#next() !== closer) {
      const item = kind === "object" ? this.#member(depth + 1) : this.#value(depth + 1);
      node.items.push(item);
      const separator = this.#next();
      if (separator === ",") item.comma = this.#at++;
      else if (separator !== closer) this.#expected(`a comma or ${closer}`);
    }
    node.end = ++this.#at;
    return node;
  }

  #member(depth: number): Node {
    const start = this.#at;
    if (this.#text[start] !== '"') this.#expected("a member's name in double quotes, or }");
    const name = this.#string();
    const nameEnd = this.#at;
    if (this.#next() !== ":") this.#expected("a colon after the member's name");
    this.#at++;
    const node = this.#value(depth);
    node.name = name;
    node.itemStart = start;
    node.nameEnd = nameEnd;
    return node;
  }

  #string(): string {
    const text = this.#text;
    const start = this.#at;
    for (let at = start + 1, hasEscapes = false; ; at = ESCAPE.lastIndex, hasEscapes = true) {
      PLAIN_RUN.lastIndex = at;
      PLAIN_RUN.test(text);
      const stop = (ESCAPE.lastIndex = PLAIN_RUN.lastIndex);
      if (text[stop] === '"') {
        this.#at = stop + 1;
        return hasEscapes ? (JSON.parse(text.slice(start, stop + 1)) as string) : text.slice(start + 1, stop);
      }
      if (stop === text.length || text[stop] === "\n") this.#fail("This string is not closed on its line", start);
      if (text[stop] !== "\\") this.#fail("A control character in a string must be escaped, as \\t or \\u0001", stop);
      if (!ESCAPE.test(text)) this.#fail("This is not an escape sequence. Write a backslash as \\\\", stop);
    }
  }

  #word(): string {
    WORD.lastIndex = this.#at;
    WORD.test(this.#text);
    return this.#text.slice(this.#at, WORD.lastIndex);
  }

  /** Quotes one character only, because the file may hold secrets. */
  #expected(what: string): never {
    const code = this.#text.codePointAt(this.#at);
    const character = code === undefined ? "" : String.fromCodePoint(code);
    // As a literal, this set would be built at every start.
    const visible = new RegExp(String.raw`[\p{C}\p{Z}]`, "u").test(character)
      ? `U+${(code ?? 0).toString(16).toUpperCase().padStart(4, "0")}`
      : `'${character}'`;
    return this.#fail(`Found ${code === undefined ? "the end of the file" : visible}, but expected ${what}`, this.#at);
  }
}

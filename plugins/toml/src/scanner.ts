import { scanString, NUL_IN_NAMES, styleAt } from "./strings.js";
import type { Fail } from "./syntax.js";

const BARE_KEY = /[\w-]*/y;
/** A space may stand between a date and its time. */
const LITERAL = /\d{4}-\d\d-\d\d \d[\w.:+-]*|[\w.:+-]*/y;
// eslint-disable-next-line no-control-regex -- TOML forbids control characters in comments
const COMMENT = /[^\0-\x08\n-\x1f\x7f]*/y;

/** Steps through the words, white space and comments of a text. */
export class Scanner {
  readonly comments: number[] = [];
  at = 0;
  readonly #text: string;
  readonly #fail: Fail;

  constructor(text: string, fail: Fail) {
    this.#text = text;
    this.#fail = fail;
  }

  /** Steps over spaces and tabs, and returns the character after them. */
  next(): string | undefined {
    const text = this.#text;
    for (let code = text.charCodeAt(this.at); code === 0x20 || code === 0x09; code = text.charCodeAt(this.at))
      this.at++;
    return text[this.at];
  }

  /** Like `next`, and steps over a comment too. */
  nextAfterComment(): string | undefined {
    if (this.next() === "#") {
      this.comments.push(this.at);
      this.#skip(COMMENT);
      if (this.#text[this.at] !== "\n") this.#fail("A comment cannot hold a control character. Remove it", this.at);
    }
    return this.#text[this.at];
  }

  /** Like `next`, and steps over comments and line ends too. */
  nextOnAnyLine(): string | undefined {
    while (this.nextAfterComment() === "\n") this.at++;
    return this.#text[this.at];
  }

  take(token: string, what: string): void {
    this.next();
    if (!this.#text.startsWith(token, this.at)) this.expected(what);
    this.at += token.length;
  }

  keyPart(): string {
    const first = this.next();
    if (first !== '"' && first !== "'") {
      return (
        this.#match(BARE_KEY) || this.expected("a key: letters from A to Z, digits, _ and -, or any text in quotes")
      );
    }
    if (styleAt(this.#text, this.at).includes("ml"))
      this.#fail("A key takes one quote on each side, not three", this.at);
    return this.string().replaceAll("\0", NUL_IN_NAMES);
  }

  string(): string {
    const { value, end } = scanString(this.#text, this.at, this.#fail);
    this.at = end;
    return value;
  }

  literal(): string {
    return this.#match(LITERAL);
  }

  /** Quotes one character only, because the file may hold secrets. */
  expected(what: string): never {
    const code = this.#text.codePointAt(this.at);
    return this.#fail(
      `Found ${code === undefined ? "the end of the file" : nameOf(code)}, but expected ${what}`,
      this.at,
    );
  }

  #skip(pattern: RegExp): void {
    pattern.lastIndex = this.at;
    pattern.test(this.#text);
    this.at = pattern.lastIndex;
  }

  #match(pattern: RegExp): string {
    const start = this.at;
    this.#skip(pattern);
    return this.#text.slice(start, this.at);
  }
}

function nameOf(code: number): string {
  if (code === 0x0a) return "the end of the line";
  return code > 0x20 && code < 0x7f
    ? `'${String.fromCharCode(code)}'`
    : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

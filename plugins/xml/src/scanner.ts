import { isSpace, NAME } from "./characters.js";

export type Report<Result> = (reason: string, offset: number) => Result;

const NAME_HERE = new RegExp(NAME, "uy");

/** A position in the file, or in the text of an entity, and the tokens that all parts of XML share. */
export class Scanner {
  at = 0;
  readonly text: string;
  readonly #fail: Report<never>;
  /** For an entity's text, the offset of its reference in the file. */
  readonly #anchor: number | undefined;

  constructor(text: string, fail: Report<never>, anchor?: number) {
    this.text = text;
    this.#fail = fail;
    this.#anchor = anchor;
  }

  get isDone(): boolean {
    return this.at >= this.text.length;
  }

  get isFile(): boolean {
    return this.#anchor === undefined;
  }

  inFile(offset: number): number {
    return this.#anchor ?? offset;
  }

  /** A scanner for the text of the entity that is referred to at `offset`. */
  enter(text: string, offset: number): Scanner {
    return new Scanner(text, this.#fail, this.inFile(offset));
  }

  fail(reason: string, offset = this.at): never {
    return this.#fail(this.isFile ? reason : `In the text of this entity: ${reason}`, this.inFile(offset));
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.at);
  }

  take(token: string): boolean {
    const isHere = this.sees(token);
    if (isHere) this.at += token.length;
    return isHere;
  }

  /** `pattern` must be sticky. */
  match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.at);
    return pattern.test(this.text) ? this.text.slice(start, (this.at = pattern.lastIndex)) : undefined;
  }

  skipSpace(): boolean {
    const start = this.at;
    while (isSpace(this.text[this.at])) this.at++;
    return this.at > start;
  }

  name(otherwise: string): string {
    return this.match(NAME_HERE) ?? this.fail(otherwise);
  }

  /** If `open` is next, passes it and everything up to `close`, and returns what lay between. */
  enclosed(open: string, close: string, what: string): string | undefined {
    if (!this.sees(open)) return undefined;
    const start = this.at + open.length;
    const end = this.text.indexOf(close, start);
    if (end === -1) this.fail(`This ${what} never ends. Close it with ${close}`);
    this.at = end + close.length;
    return this.text.slice(start, end);
  }

  quoted(): string | undefined {
    return this.enclosed('"', '"', "value") ?? this.enclosed("'", "'", "value");
  }

  /** Passes a comment or a processing instruction, if one is next. */
  skipNote(): boolean {
    const start = this.at;
    const comment = this.enclosed("<!--", "-->", "comment");
    if (comment !== undefined) {
      const dashes = `${comment}-`.indexOf("--");
      if (dashes !== -1) this.fail("A comment cannot hold --. Put a space between the two", start + 4 + dashes);
      return true;
    }
    const instruction = this.enclosed("<?", "?>", "processing instruction");
    if (instruction === undefined) return false;
    if (/^xml\s/i.test(instruction)) this.fail("The XML declaration must be first in the file. Move it there", start);
    return true;
  }
}

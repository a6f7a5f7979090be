/** Reads a pattern from left to right, by code points. */
export class Scanner {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get isDone(): boolean {
    return this.#at === this.#text.length;
  }

  next(): string | undefined {
    const point = this.#text.codePointAt(this.#at);
    if (point === undefined) return undefined;
    const character = String.fromCodePoint(point);
    this.#at += character.length;
    return character;
  }

  sees(text: string): boolean {
    return this.#text.startsWith(text, this.#at);
  }

  /** Passes over `text`, if it comes next. */
  takes(text: string): boolean {
    const isThere = this.sees(text);
    if (isThere) this.#at += text.length;
    return isThere;
  }

  /** The text before the next `end`, which is passed over too. */
  until(end: string): string | undefined {
    const at = this.#text.indexOf(end, this.#at);
    if (at === -1) return undefined;
    const text = this.#text.slice(this.#at, at);
    this.#at = at + end.length;
    return text;
  }
}

export function fail(reason: string): never {
  throw new SyntaxError(reason);
}

/** A character as RE2 takes it literally, in and out of brackets. */
export function literal(character: string): string {
  return /\w/.test(character) ? character : `\\x{${(character.codePointAt(0) as number).toString(16)}}`;
}

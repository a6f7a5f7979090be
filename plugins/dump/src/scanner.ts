import { isAscii } from "node:buffer";
import { decode } from "./text.js";

type Fail = (reason: string, offset: number) => never;

/** Walks through a dump, which is given as one character per byte. */
export class Scanner {
  readonly raw: string;
  readonly fail: Fail;
  /** The same content. Single bytes are several times as quick to read as characters are. */
  readonly #bytes: Uint8Array;
  readonly #isAscii: boolean;
  at: number;

  constructor(raw: string, bytes: Uint8Array, at: number, fail: Fail) {
    this.#bytes = bytes;
    this.#isAscii = isAscii(bytes);
    this.raw = raw;
    this.at = at;
    this.fail = fail;
  }

  get isDone(): boolean {
    return this.at >= this.raw.length;
  }

  /** Most keys have no metadata, which one character tells. */
  get isAtKey(): boolean {
    return this.#bytes[this.at + 1] === 0x6b;
  }

  /** The text that a field's bytes stand for. */
  text(field: string): string {
    return this.#isAscii ? field : decode(field);
  }

  /** Steps over `word` if it comes next. */
  accept(word: string): boolean {
    if (!this.raw.startsWith(word, this.at)) return false;
    this.at += word.length;
    return true;
  }

  /** A size in decimal, and the character that must follow it. */
  size(end: " " | "\n"): number {
    const start = this.at;
    let size = 0;
    for (let digit; (digit = (this.#bytes[this.at] ?? 0) - 0x30) >= 0 && digit <= 9; this.at++)
      size = size * 10 + digit;
    if (this.at === start || this.#bytes[this.at] !== (end === " " ? 0x20 : 0x0a))
      this.fail("Expected two sizes in bytes, then the end of the line", this.at);
    this.at++;
    return size;
  }

  /** `size` bytes, and what must follow them. */
  field(size: number, end: "\n" | ""): string {
    const start = this.at;
    this.at += size;
    if (this.at + end.length > this.raw.length) this.fail(`The file ends within this field of ${size} bytes`, start);
    if (end !== "" && this.#bytes[this.at++] !== 0x0a)
      this.fail(`This field does not end after ${size} bytes. Correct the size in front of it`, start);
    return this.raw.slice(start, start + size);
  }
}

import { ElektraError, Key, type KeyName } from "@elektra/core";
import { bytesToText, unmark } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { readSize, sizeWidth } from "./sizes.js";

/** `EKDB` and the version. */
export const HEADER: Buffer = Buffer.from("EKDB\0\0\0\x03");

/** One key in a file, with its metadata. */
export interface Entry {
  readonly key: Key;
  readonly start: number;
  readonly end: number;
  /** The names of the earlier keys that it copies metadata from. */
  readonly sources: readonly string[];
}

class Reader {
  readonly #bytes: Buffer;
  readonly #context: ReadContext;
  /** The metadata of the keys so far, as the file has it. */
  readonly #metadata = new Map<string, ReadonlyMap<string, string>>();
  at = HEADER.length;

  constructor(bytes: Buffer, context: ReadContext) {
    this.#bytes = bytes;
    this.#context = context;
  }

  entry(): Entry {
    const start = this.at;
    const name = this.#name();
    const isBinary = this.#mark("sb", "s or b after the key's name") === "b";
    const content = this.#field();
    const meta = new Map<string, string>();
    const sources: string[] = [];
    for (let mark; (mark = this.#mark("mc\0", "m, c or the end of the key")) !== "\0";) {
      if (mark === "m") meta.set(this.#metaName(), bytesToText(this.#field()));
      else sources.push(this.#copyInto(meta));
    }
    if (meta.size > 0) this.#metadata.set(name.toString(), meta);
    else this.#metadata.delete(name.toString());

    const value = isBinary ? new Uint8Array(content) : bytesToText(content);
    const key = unmark(new Key(name, value, meta.size > 0 ? meta : undefined));
    return { key, start, end: this.at, sources };
  }

  /** Returns the name of the key that it copies from. */
  #copyInto(meta: Map<string, string>): string {
    const start = this.at;
    const source = this.#name().toString();
    const entry = this.#metaName();
    const text = this.#metadata.get(source)?.get(entry);
    meta.set(entry, text ?? this.#fail(`No earlier key ${source} has the metadata ${entry} to copy`, start));
    return source;
  }

  #name(): KeyName {
    return this.#context.parent.join(bytesToText(this.#field()));
  }

  #metaName(): string {
    return bytesToText(this.#field()).replace(/^meta:\//, "");
  }

  #mark(choices: string, expected: string): string {
    const mark = String.fromCharCode(this.#bytes.readUInt8(this.#skip(1)));
    return choices.includes(mark) ? mark : this.#fail(`Expected ${expected}`, this.at - 1);
  }

  #field(): Buffer {
    const width = sizeWidth(this.#bytes[this.at] ?? 1);
    const start = this.#skip(readSize(this.#bytes, this.#skip(width), width));
    return this.#bytes.subarray(start, this.at);
  }

  /** Returns where the bytes start. */
  #skip(count: number): number {
    const start = this.at;
    if (start + count > this.#bytes.length) this.#fail("The file ends within a key", start);
    this.at += count;
    return start;
  }

  #fail(reason: string, offset: number): never {
    return this.#context.fail(`${reason}, at byte ${offset}. Restore the file from a copy`, offset);
  }
}

export function read(content: Uint8Array, context: ReadContext): Entry[] {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (bytes.length === 0) return [];
  if (bytes.length < HEADER.length || bytes.toString("latin1", 0, 4) !== "EKDB") {
    context.fail('A quickdump starts with "EKDB" and its version. Is this another format?', 0);
  }
  if (!HEADER.equals(bytes.subarray(0, HEADER.length))) {
    context.fail(`This is version ${bytes.readUInt32BE(4)} of quickdump; only 3 is known`, 4);
  }
  const reader = new Reader(bytes, context);
  const entries: Entry[] = [];
  for (let start = reader.at; start < bytes.length; start = reader.at) {
    try {
      const entry = reader.entry();
      context.add(entry.key, start);
      entries.push(entry);
    } catch (error) {
      // An invalid name has no place in the file yet.
      if (error instanceof ElektraError && error.file === undefined) context.fail(error.message, start);
      throw error;
    }
  }
  return entries;
}

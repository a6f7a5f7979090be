import type { Key, KeyChange, KeyName } from "@elektra/core";
import { markedMetadata } from "@elektra/core/format";
import type { Entries } from "./read-v2.js";
import { encode, toBytes, toRaw } from "./text.js";

export function serializeKey(key: Key, storedName: string): string {
  const { value } = key;
  const isText = typeof value === "string";
  let text = isText
    ? command("$key string", encode(storedName), encode(value))
    : command("$key binary", encode(storedName), value ? toRaw(value) : "");
  for (const [name, entry] of markedMetadata(key)) text += command("$meta", encode(name), encode(entry));
  return text;
}

function command(word: string, name: string, value: string): string {
  return `${word} ${name.length} ${value.length}\n${name}\n${value}\n`;
}

const BATCH = 1024;

/** Collects text of one character per byte. It turns that into bytes as it goes, so that the pieces are short-lived. */
export class Output {
  readonly #buffers: Uint8Array[] = [];
  #text = "";
  #count = 0;

  add(raw: string): void {
    this.#text += raw;
    if (++this.#count % BATCH === 0) this.#flush();
  }

  copy(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#flush();
    this.#buffers.push(bytes);
  }

  finish(): Buffer {
    this.#flush();
    return Buffer.concat(this.#buffers);
  }

  #flush(): void {
    if (this.#text !== "") this.#buffers.push(toBytes(this.#text));
    this.#text = "";
  }
}

/** The old file with its changed entries written anew. A new entry goes before the first that sorts after it. */
export function splice(
  bytes: Uint8Array,
  { keys, starts, copies }: Entries,
  changes: readonly KeyChange[],
  serialize: (key: Key) => string,
): Buffer {
  const changed = new Map(changes.filter(({ before }) => before).map((change) => [change.name.toString(), change]));
  const added = changes.filter(({ before }) => !before);
  const output = new Output();
  let copied = 0;
  let next = 0;
  const replace = (from: number, to: number, key: Key | undefined): void => {
    if (from > copied) output.copy(bytes.subarray(copied, from));
    if (key) output.add(serialize(key));
    copied = to;
  };
  const insertUpTo = (name: KeyName | undefined, at: number): void => {
    for (let change; (change = added[next]) && (!name || change.name.compare(name) < 0); next++)
      replace(at, at, change.after);
  };

  keys.forEach((key, at) => {
    const start = starts[at] as number;
    const end = starts[at + 1] as number;
    insertUpTo(key.name, start);
    const change = changed.size > 0 ? changed.get(key.name.toString()) : undefined;
    if (change) replace(start, end, change.after);
    else if (copies.size > 0 && copies.get(key)?.some((source) => changed.has(source))) replace(start, end, key);
  });
  insertUpTo(undefined, starts.at(-1) as number);
  output.copy(bytes.subarray(copied));
  return output.finish();
}

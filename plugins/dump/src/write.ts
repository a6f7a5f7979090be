import type { Key, KeyChange, KeyName } from "@elektra/core";
import { markedMetadata } from "@elektra/core/format";
import type { Entries } from "./read-v2.js";
import { encode, toRaw } from "./text.js";

export function serializeKey(key: Key, storedName: string): string {
  const { value } = key;
  const isText = typeof value === "string";
  let text = command(
    isText ? "$key string" : "$key binary",
    encode(storedName),
    isText ? encode(value) : value ? toRaw(value) : "",
  );
  for (const [name, entry] of markedMetadata(key)) text += command("$meta", encode(name), encode(entry));
  return text;
}

function command(word: string, name: string, value: string): string {
  return `${word} ${name.length} ${value.length}\n${name}\n${value}\n`;
}

/** The old file with its changed entries written anew. A new entry goes before the first that sorts after it. */
export function splice(
  raw: string,
  end: number,
  { entries, copies }: Entries,
  changes: readonly KeyChange[],
  serialize: (key: Key) => string,
): string {
  const changed = new Map(changes.filter(({ before }) => before).map((change) => [change.name.toString(), change]));
  const added = changes.filter(({ before }) => !before);
  const pieces: string[] = [];
  let copied = 0;
  let next = 0;
  const replace = (from: number, to: number, key: Key | undefined): void => {
    if (from > copied) pieces.push(raw.slice(copied, from));
    if (key) pieces.push(serialize(key));
    copied = to;
  };
  const insertUpTo = (name: KeyName | undefined, at: number): void => {
    for (let change; (change = added[next]) && (!name || change.name.compare(name) < 0); next++)
      replace(at, at, change.after);
  };

  for (const entry of entries) {
    insertUpTo(entry.key.name, entry.start);
    const change = changed.get(entry.key.name.toString());
    if (change) replace(entry.start, entry.end, change.after);
    else if (copies.get(entry)?.some((source) => changed.has(source))) replace(entry.start, entry.end, entry.key);
  }
  insertUpTo(undefined, end);
  pieces.push(raw.slice(copied));
  return pieces.join("");
}

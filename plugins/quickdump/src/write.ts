import type { Key, KeyName, KeySet } from "@elektra/core";
import { markedMetadata, textToBytes, unmark } from "@elektra/core/format";
import type { WriteContext } from "@elektra/core/plugin";
import { type Entry, HEADER } from "./read.js";
import { sizeBytes } from "./sizes.js";

function field(content: string | Uint8Array): Uint8Array[] {
  const bytes = typeof content === "string" ? textToBytes(content) : content;
  return [Buffer.from(sizeBytes(bytes.length)), bytes];
}

const MARKS = { text: Buffer.from("s"), bytes: Buffer.from("b"), meta: Buffer.from("m"), end: Buffer.of(0) };

function serialize(key: Key, parent: KeyName): Buffer {
  const { value } = key;
  const isText = typeof value === "string";
  return Buffer.concat([
    ...field(key.name.relativeTo(parent)),
    isText ? MARKS.text : MARKS.bytes,
    ...field(value ?? ""),
    ...markedMetadata(key).flatMap(([name, text]) => [MARKS.meta, ...field(name), ...field(text)]),
    MARKS.end,
  ]);
}

/** Untouched entries keep their bytes and their order. A new one goes before the first that sorts after it. */
export function write(
  _keys: KeySet,
  { parent, content, document: entries, changes, expected }: WriteContext<Uint8Array, Entry[]>,
): Uint8Array {
  const changed = new Map(changes.map(({ name, after }) => [name.toString(), after]));
  const added = changes.flatMap(({ before, after }) => (after && !before ? [after] : [])).reverse();
  const pieces: Uint8Array[] = [HEADER];
  const put = (key: Key | undefined): void => {
    if (key) pieces.push(serialize(key, parent));
  };

  for (const { key, start, end, sources } of entries) {
    while (added.at(-1)?.name.compare(key.name) === -1) put(added.pop());
    const name = key.name.toString();
    if (changed.has(name)) put(changed.get(name));
    else if (sources.some((source) => changed.has(source))) put(key);
    else pieces.push(content.subarray(start, end));
  }
  while (added.length > 0) put(added.pop());

  for (const key of changed.values()) if (key) expected.append(unmark(key.dup()));
  return Buffer.concat(pieces);
}

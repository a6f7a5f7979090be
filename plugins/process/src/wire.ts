import { ElektraError, Key, KeySet } from "@elektra/core";
import { bytesToText, markedMetadata, MAX_FILE_BYTES, textToBytes, unmark } from "@elektra/core/format";
import { Nonsense, type Reading } from "./inbox.js";

// Key sets travel as dumps. The dump plugin cannot serve here: it reads whole files, and only in a get, whereas each
// call writes one dump and reads another, whose end is known only by parsing it.

const NEWLINE = Buffer.from("\n");
const COMMAND = /^\$(key string|key binary|meta|copymeta) (\d+) (\d+)$/;

export function encodeKeys(keys: Iterable<Key>, nameOf = (key: Key): string => key.name.toString()): Buffer {
  const pieces: Uint8Array[] = [Buffer.from("kdbOpen 2\n")];
  const add = (command: string, name: string, value: string | Uint8Array): void => {
    const first = textToBytes(name);
    const second = typeof value === "string" ? textToBytes(value) : value;
    pieces.push(Buffer.from(`$${command} ${first.length} ${second.length}\n`), first, NEWLINE, second, NEWLINE);
  };
  for (const key of keys) {
    add(typeof key.value === "string" ? "key string" : "key binary", nameOf(key), key.value ?? "");
    for (const [name, value] of markedMetadata(key)) add("meta", name, value);
  }
  pieces.push(Buffer.from("$end\n"));
  return Buffer.concat(pieces);
}

export function* readLine(): Reading<string> {
  return (yield "line").toString();
}

function* readField(size: number): Reading<Buffer> {
  if (size > MAX_FILE_BYTES) throw new Nonsense("it announced a value of more than 256 MiB");
  const field = yield size + 1;
  if (field[size] !== 0x0a) throw new Nonsense(`a field does not end after the ${size} bytes that it announced`);
  return field.subarray(0, size);
}

export function* readKeys(): Reading<KeySet> {
  if ((yield* readLine()) !== "kdbOpen 2") throw new Nonsense('a key set must start with "kdbOpen 2"');
  const keys = new Map<string, Key>();
  let key: Key | undefined;
  for (let line; (line = yield* readLine()) !== "$end";) {
    const [, command, nameSize, valueSize] = COMMAND.exec(line) ?? [];
    if (command === undefined) throw new Nonsense("expected $key, $meta, $copymeta or $end");
    const name = bytesToText(yield* readField(Number(nameSize)));
    const value = yield* readField(Number(valueSize));
    try {
      if (command.startsWith("key")) {
        key = new Key(name, command === "key string" ? bytesToText(value) : new Uint8Array(value));
        keys.set(name, key);
      } else if (!key) throw new Nonsense("it sent metadata before any key");
      else if (command === "meta") key.setMeta(name, bytesToText(value));
      else copyMetadata(key, keys.get(name), bytesToText(value));
    } catch (error) {
      throw error instanceof ElektraError ? new Nonsense("it sent a key or metadata with an invalid name") : error;
    }
  }
  return new KeySet(Array.from(keys.values(), unmark));
}

function copyMetadata(key: Key, from: Key | undefined, name: string): void {
  if (!from) throw new Nonsense("it copied metadata from a key that it has not sent");
  key.setMeta(name, from.getMeta(name));
}

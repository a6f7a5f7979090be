import { ErrorCode, type Key, type KeyName } from "@elektra/core";
import { decodeKey, encodeKey, type Row, type StoreFailures } from "@elektra/core/backend";
import { parseJson } from "./member.js";
import type { Condition, Entry, Prefix } from "./prefix.js";

// What is stored below a prefix. The README describes it.

const VERSION = 1;
export const HEAD = "@head";
export const KEYS = "@keys/";
export const LOG = "@log/";
/** A longer record goes on in `NAME\0` with a number, which sorts right behind it. No name holds NUL. */
const PART_BYTES = 512 << 10;

export interface Tree {
  readonly parent: KeyName;
  readonly prefix: Prefix;
  readonly failures: StoreFailures;
}

/** The last commit. Each has a random id, so no two heads are alike, also not after a backup was restored. */
export interface Head {
  readonly sequence: number;
  readonly id: string;
  /** As it is stored, for comparing. Undefined before the first commit. */
  readonly text: string | undefined;
}

export interface WrittenHead extends Head {
  readonly text: string;
}

export interface LogEntry {
  /** The text of the head that it made. */
  readonly head: string;
  /** The id of the head before. */
  readonly previous: string;
  /** Of the keys that changed, unless they are many. */
  readonly names?: readonly string[];
  /** For each name its row, or null for a removal, unless they are large. */
  readonly rows?: readonly (Row | null)[];
}

export const UNWRITTEN: Head = { sequence: 0, id: "", text: undefined };

export function numbered(number: number): string {
  return String(number).padStart(16, "0");
}

export function headOf(sequence: number, id: string): WrittenHead {
  return { sequence, id, text: JSON.stringify({ version: VERSION, sequence, id }) };
}

export function isAt({ text }: Head): Condition {
  return { key: HEAD, is: text };
}

export function parseHead(tree: Tree, value: Buffer | string | undefined): Head {
  if (value === undefined) return UNWRITTEN;
  const text = value.toString();
  const { version, sequence, id } = (parseJson(text) ?? {}) as Record<string, unknown>;
  if (typeof version === "number" && version > VERSION) throw tree.failures.newer(version, VERSION);
  if (typeof sequence !== "number" || typeof id !== "string") throw foreign(tree, HEAD);
  return { sequence, id, text };
}

export function parseLogEntry({ value }: Entry): LogEntry | undefined {
  return parseJson(value.toString()) as LogEntry | undefined;
}

/** The etcd keys and values that hold a key. */
export function entriesOf(name: string, key: Key): Entry[] {
  const record = Buffer.from(JSON.stringify(encodeKey(key)));
  return Array.from({ length: Math.ceil(record.length / PART_BYTES) }, (_, part) => ({
    key: KEYS + (part === 0 ? name : `${name}\0${numbered(part)}`),
    value: record.subarray(part * PART_BYTES, (part + 1) * PART_BYTES),
  }));
}

/** Undoes `entriesOf`, for the entries of any number of keys in any order. */
export function keysOf(tree: Tree, entries: ReadonlyMap<string, Buffer>): Key[] {
  const keys: Key[] = [];
  for (const [key, value] of entries) {
    if (key.includes("\0")) continue;
    const parts = [value];
    for (let part: Buffer | undefined = value; part?.length === PART_BYTES;) {
      part = entries.get(`${key}\0${numbered(parts.length)}`);
      if (part) parts.push(part);
    }
    const record = parts.length === 1 ? value : Buffer.concat(parts);
    keys.push(keyOf(tree, key.slice(KEYS.length), parseJson(record.toString())));
  }
  return keys;
}

export function keyOf(tree: Tree, name: string, row: unknown): Key {
  const isRow = typeof row === "object" && row !== null && "value" in row;
  const key = isRow ? decodeKey(name, row as Row, tree.parent) : undefined;
  if (!key) throw foreign(tree, KEYS + name);
  return key;
}

export function foreign({ failures }: Tree, key: string): Error {
  const reason = `The etcd key ${JSON.stringify(key)} below the prefix was not written by Elektra. Remove it with etcdctl`;
  return failures.of(ErrorCode.Syntactic, reason);
}

import { Key, type KeyName, type KeyValue } from "@elektra/core";
import { fromBase64, toBase64 } from "./base64.js";

// Keys as text that any server holds. Ordinary names and values stay as they are, so that other tools can read them.

/** NUL, and halves of surrogate pairs, which stand for bytes that are not UTF-8. */
const AWKWARD = /[\0\p{Surrogate}]/u;

/** A value as text. */
export interface StoredValue {
  /** Null for a key without a value. */
  readonly value: string | null;
  /** `base64` for bytes, and `json` for awkward text. */
  readonly encoding?: string | null;
}

/** A key without its name, as JSON can hold it. */
export interface Row extends StoredValue {
  /** The key's metadata, by name. */
  readonly meta?: Readonly<Record<string, string>> | null;
}

function isAwkward(text: string): boolean {
  return AWKWARD.test(text);
}

/** No relative name starts with a slash, so that marks a quoted one. */
function quoted(path: string): string {
  return `/${JSON.stringify(path)}`;
}

function unquoted(stored: string): string | undefined {
  return stored.startsWith('/"') ? parseString(stored.slice(1)) : undefined;
}

/** The name relative to `parent`, as text that any server holds. */
export function encodeName(name: KeyName, parent: KeyName): string {
  const path = name.relativeTo(parent);
  return isAwkward(path) ? quoted(path) : path;
}

/** Undefined if it is no name, or leads out of `parent`. */
export function decodeName(stored: string, parent: KeyName): KeyName | undefined {
  try {
    const name = parent.join(unquoted(stored) ?? stored);
    return parent.contains(name) ? name : undefined;
  } catch {
    return undefined;
  }
}

/** Ordinary text stays as it is. */
export function encodeValue(value: KeyValue): StoredValue {
  if (value instanceof Uint8Array) return { value: toBase64(value), encoding: "base64" };
  return value !== null && isAwkward(value) ? { value: JSON.stringify(value), encoding: "json" } : { value };
}

/** A value that does not fit its encoding was replaced by another program, and is text. */
export function decodeValue({ value, encoding }: StoredValue): KeyValue {
  if (value !== null && encoding === "json") return parseString(value) ?? value;
  if (value === null || encoding !== "base64") return value;
  return fromBase64(value) ?? value;
}

/** The value and metadata of the key. */
export function encodeKey(key: Key): Row {
  const meta = key.metaEntries();
  return { ...encodeValue(key.value), meta: meta.length > 0 ? Object.fromEntries(meta) : undefined };
}

/** Undefined if the row is not one that `encodeName` and `encodeKey` could have made. */
export function decodeKey(stored: string, row: Row, parent: KeyName): Key | undefined {
  const name = decodeName(stored, parent);
  if (!name || encodeName(name, parent) !== stored) return undefined;
  try {
    return new Key(name, decodeValue({ ...row, value: row.value ?? null }), row.meta ?? undefined);
  } catch {
    return undefined;
  }
}

function parseString(json: string): string | undefined {
  try {
    const parsed: unknown = JSON.parse(json);
    return typeof parsed === "string" ? parsed : undefined;
  } catch {
    return undefined;
  }
}

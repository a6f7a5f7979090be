import { Key, type KeyName, type KeyValue } from "@elektra/core";

// Keys as text that any server holds. Ordinary names and values stay as they are, so that other tools can read them.

/** NUL, and halves of surrogate pairs, which stand for bytes that are not UTF-8. */
const AWKWARD = /[\0\p{Surrogate}]/u;

export interface StoredValue {
  readonly value: string | null;
  /** `base64` for bytes, and `json` for awkward text. */
  readonly encoding?: string | null;
}

export interface Row extends StoredValue {
  readonly meta?: Readonly<Record<string, string>> | null;
}

export function isAwkward(text: string): boolean {
  return AWKWARD.test(text);
}

/** No relative name starts with a slash, so that marks a quoted one. */
export function quoted(path: string): string {
  return `/${JSON.stringify(path)}`;
}

export function unquoted(stored: string): string | undefined {
  return stored.startsWith('/"') ? parseString(stored.slice(1)) : undefined;
}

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

export function encodeValue(value: KeyValue): StoredValue {
  if (value instanceof Uint8Array) return { value: Buffer.from(value).toString("base64"), encoding: "base64" };
  return value !== null && isAwkward(value) ? { value: JSON.stringify(value), encoding: "json" } : { value };
}

/** A value that does not fit its encoding was replaced by another program, and is text. */
export function decodeValue({ value, encoding }: StoredValue): KeyValue {
  if (value !== null && encoding === "json") return parseString(value) ?? value;
  if (value === null || encoding !== "base64") return value;
  const bytes = Buffer.from(value, "base64");
  return bytes.toString("base64") === value ? new Uint8Array(bytes) : value;
}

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

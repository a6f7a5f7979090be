import { ElektraError, Key, type KeyName, type KeyValue } from "@elektra/core";
import type { Scanner } from "./scanner.js";
import { toBytes } from "./text.js";

/** One key in a file, with its metadata. */
export interface Entry {
  readonly key: Key;
  readonly start: number;
  readonly end: number;
}

export type Pairs = [name: string, value: string][];

/**
 * libelektra marks bytes and null with the metadata `binary`; here the value's type says so. It has no empty bytes,
 * so those are the binary value of size 0 without the mark.
 */
export function makeKey(name: KeyName, content: string, isBinary: boolean, meta: Pairs | undefined): Key {
  if (!isBinary) return new Key(name, content, meta);
  const isMarked = meta?.some(([entry]) => entry === "binary") ?? false;
  const value: KeyValue = content === "" && isMarked ? null : new Uint8Array(toBytes(content));
  return new Key(
    name,
    value,
    meta?.filter(([entry, text]) => entry !== "binary" || text !== ""),
  );
}

/** The metadata that a copy command refers to, as a list of at most one pair. */
export function copiedMetadata(source: Key | undefined, name: string): Pairs | undefined {
  if (!source) return undefined;
  const entry = name.replace(/^meta:\//, "");
  const value = source.getMeta(entry) ?? (entry === "binary" && typeof source.value !== "string" ? "" : undefined);
  return value === undefined ? [] : [[entry, value]];
}

/** Gives an invalid key or metadata name its place in the file. */
export function failAt(scanner: Scanner, offset: number, error: unknown): never {
  if (error instanceof ElektraError && error.file === undefined) scanner.fail(error.message, offset);
  throw error;
}

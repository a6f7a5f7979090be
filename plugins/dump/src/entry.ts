import { ElektraError, Key, type KeyName } from "@elektra/core";
import { unmark } from "@elektra/core/format";
import type { Scanner } from "./scanner.js";
import { toBytes } from "./text.js";

export type Pairs = [name: string, value: string][];

/** `content` is text, or for a binary key one character per byte. */
export function makeKey(name: KeyName, content: string, isBinary: boolean, meta: Pairs | undefined): Key {
  return isBinary ? unmark(new Key(name, new Uint8Array(toBytes(content)), meta)) : new Key(name, content, meta);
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

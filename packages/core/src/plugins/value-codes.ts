import { type Key, type KeyValue, sameValue } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";

/** How a filter turns single values into what a file holds, and back. It is given only the values that are no bytes. */
export interface ValueCode {
  /** The value that users see, for one that the file holds. */
  decode(stored: string | null, key: Key): string | null;
  /** The value that the file is to hold. */
  encode(value: string | null, key: Key): string | null;
}

/** The stored values that encoding would not give back, by key name. A filter keeps them as its memo. */
export type Spellings = ReadonlyMap<string, string | null>;

/** Touches only the keys that change, so that the others are not copied. */
function mapValues(keys: KeySet, map: (value: string | null, key: Key) => KeyValue): void {
  for (const key of keys.peek()) {
    const value = key.value instanceof Uint8Array ? key.value : map(key.value, key);
    if (!sameValue(value, key.value)) (keys.lookup(key.name) as Key).value = value;
  }
}

/** Decodes every value in place. */
export function decodeValues(keys: KeySet, code: ValueCode): Spellings {
  const spellings = new Map<string, string | null>();
  mapValues(keys, (stored, key) => {
    const value = code.decode(stored, key);
    if (code.encode(value, key) !== stored) spellings.set(key.name.toString(), stored);
    return value;
  });
  return spellings;
}

/** Encodes every value in place. One that has not changed gets the very spelling that it was read from. */
export function encodeValues(keys: KeySet, code: ValueCode, spellings: Spellings | undefined): void {
  mapValues(keys, (value, key) => {
    const stored = spellings?.get(key.name.toString());
    return stored !== undefined && code.decode(stored, key) === value ? stored : code.encode(value, key);
  });
}

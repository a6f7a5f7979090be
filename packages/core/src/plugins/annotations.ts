import type { Key } from "../keys/key.js";
import type { Origin } from "../keys/origin.js";

// What plugins tell each other about a key, apart from what is stored.

const SECRET_MARKS = ["secret", "crypto/encrypt", "gpg/encrypt"];

/**
 * Gives `key` the metadata of `from`, which wins over its own. Inherited metadata is never stored or exported, also
 * not with a copy of the key. A set starts with keys that have none, so inherit in `get` and in `set`.
 */
export function inheritMetadata(key: Key, from: Key): void {
  key.inherit(from);
}

/** Whether the value must stay out of messages, logs and copies on disk: it is marked `secret`, or is encrypted. */
export function isSecret(key: Key): boolean {
  return key.hasMetadata && SECRET_MARKS.some((mark) => (key.getMeta(mark) ?? "0") !== "0");
}

/** A copy of the key that says where it came from. */
export function withOrigin(key: Key, origin: Origin): Key {
  return key.dup().locate(() => origin);
}

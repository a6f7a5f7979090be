import type { ErrorCode, Key, KeyValue } from "@elektra/core";
import { type Capacity, defineFilter, type HelperContract, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Ciphertexts, decryptKeys, encryptKeys, MARKS } from "./encrypted-values.js";
import type { Plaintext } from "./plain.js";

/** What a cipher knows besides the key. */
export interface CipherContext<State = undefined> extends Pick<
  PhaseContext<State>,
  "config" | "exec" | "state" | "source" | "warn"
> {
  /** Whether the mountpoint's file can hold that. Every file holds a line of text. */
  readonly holds: (capacity: Capacity) => boolean;
  /** Ends the get or set. `reason` continues the key's name. */
  readonly fail: (code: ErrorCode, reason: string) => never;
}

/** How single values are encrypted. */
export interface Cipher<State = undefined> extends HelperContract<State> {
  /** Whether the value looks like one that `encrypt` has made. */
  isCiphertext(value: KeyValue): boolean;
  /** Gives `key` the ciphertext as its value. */
  encrypt(key: Key, plain: Plaintext, context: CipherContext<State>): Promise<void>;
  /** Reads the ciphertext that is the value of `key`. */
  decrypt(key: Key, context: CipherContext<State>): Promise<Plaintext>;
}

/**
 * Defines a filter that encrypts the keys that are marked, or were read encrypted. It binds each value to its name and
 * type, keeps the ciphertexts of those that have not changed, and marks what it decrypts as secret.
 */
export function defineCipher<State = undefined>(cipher: Cipher<State>): Plugin {
  return defineFilter<State, Ciphertexts>({
    ...cipher,
    provides: ["crypto", ...(cipher.provides ?? [])],
    before: ["null", "binary", "code", "iconv", ...(cipher.before ?? [])],
    metadata: [...MARKS, ...(cipher.metadata ?? [])],
    decode: (keys, context) => decryptKeys(keys, cipher, context),
    encode: (keys, context) => encryptKeys(keys, cipher, context),
  });
}

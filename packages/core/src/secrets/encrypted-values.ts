import { ErrorCode, Key, type KeyChange, type KeySet, type KeyValue } from "@elektra/core";
import { inheritMetadata, keyError, type PhaseContext } from "@elektra/core/plugin";
import { capacityOf, type Holds } from "./capacity.js";
import type { Cipher, CipherContext } from "./define-cipher.js";
import { plainOf, valueOf } from "./plain.js";

type Context<State> = PhaseContext<State, Ciphertexts>;

interface Ciphertext {
  /** The key as the file has it, unless that is to be replaced. */
  readonly stored: Key | undefined;
  readonly value: KeyValue;
  /** The key's `type` is in the ciphertext, and not beside it. */
  readonly holdsType: boolean;
}

/** By key name. */
export type Ciphertexts = ReadonlyMap<string, Ciphertext>;

export const MARKS = ["crypto/encrypt", "gpg/encrypt"];
/** Metadata that tells how a value is spelled, and so must describe the ciphertext. `origvalue` would give it away. */
const SPELLING = ["origvalue", "gpg/binary"];

/** Undefined if the key does not say. */
function wantsEncryption(key: Key | undefined): boolean | undefined {
  const marks = MARKS.flatMap((mark) => key?.getMeta(mark) ?? []);
  return marks.length === 0 ? undefined : marks.some((mark) => mark !== "0");
}

function isSame(a: KeyValue, b: KeyValue): boolean {
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return a === b;
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** An array or a table has no value that could be hidden, and most files have no place for a ciphertext there. */
function isContainer(key: Key, keys: KeySet): boolean {
  return !key.value && (key.getMeta("array") !== undefined || keys.below(key.name).size > 1);
}

function about<State>(key: Key, module: string, holds: Holds, context: Context<State>): CipherContext<State> {
  const fail = (code: ErrorCode, reason: string): never => {
    throw keyError(code, key, reason, { module, file: context.source.location });
  };
  return { ...context, holds, fail };
}

/** A specification may mark a value that is still plain. But where the file has the mark, a ciphertext was lost. */
function reportPlain(key: Key, module: string, { source, warn }: PhaseContext): void {
  const place = { module, file: source.location };
  if (key.getMeta("crypto/encrypt") === "1" && new TextDecoder().decode(source.content).includes("crypto/encrypt")) {
    const remedy = "If it was not altered, take that metadata out of the file and set it again with kdb meta-set";
    const reason = `has crypto/encrypt, but holds nothing that ${module} wrote. ${remedy}`;
    throw keyError(ErrorCode.Syntactic, key, reason, place);
  }
  const reason = "is to be encrypted, but the file has it as plain text. The next write encrypts it";
  warn(keyError(ErrorCode.Semantic, key, reason, place));
}

async function decrypt<State>(
  key: Key,
  cipher: Cipher<State>,
  holds: Holds,
  context: Context<State>,
): Promise<Ciphertext> {
  const own = about(key, cipher.name, holds, context);
  const stored = key.dup();
  const plain = await cipher.decrypt(key, own);
  const { value, type } = await valueOf(plain, key.name.relativeTo(context.parent), own.fail);
  key.setMeta("origvalue", undefined).value = value;
  // These types are the ciphertext's. Any other is the specification's, or libelektra has stored it beside the value.
  const shown = key.getMeta("type");
  if (!holds("anything") && (shown === undefined || shown === "binary" || (shown === "string" && type)))
    key.setMeta("type", type);
  // Copies of a key keep what it has inherited, which is how a secret stays one when it is moved.
  inheritMetadata(key, new Key(context.parent, "", { secret: "1", "crypto/encrypt": "1" }));
  const holdsType = !holds("anything") && plain.label !== undefined;
  return { stored: plain.isStale ? undefined : stored, value: key.dup().value, holdsType };
}

async function encrypt<State>(
  key: Key,
  cipher: Cipher<State>,
  holds: Holds,
  context: Context<State>,
): Promise<Ciphertext> {
  const own = about(key, cipher.name, holds, context);
  const { value } = key.dup();
  // A format with types of its own would refuse a ciphertext that claims to be a number.
  const holdsType = !holds("anything");
  const type = holdsType ? key.getMeta("type") : undefined;
  const plain = await plainOf({ value, type }, key.name.relativeTo(context.parent), own.fail);
  for (const entry of [...SPELLING, ...(holdsType ? ["type"] : [])]) key.setMeta(entry, undefined);
  await cipher.encrypt(key, plain, own);
  return { stored: key.dup(), value, holdsType };
}

/** Gives the key its old ciphertext, if that still stands for it. */
function reuse(key: Key, { stored, value, holdsType }: Ciphertext, change: KeyChange | undefined): boolean {
  // A key that was replaced by one without metadata has not been given another type.
  const type = change?.after?.getMeta("type");
  const isRetyped = holdsType && type !== undefined && type !== change?.before?.getMeta("type");
  if (!stored || isRetyped || !isSame(value, key.value)) return false;
  for (const entry of SPELLING) key.setMeta(entry, stored.getMeta(entry));
  if (holdsType) key.setMeta("type", undefined);
  key.value = stored.value;
  return true;
}

export async function decryptKeys<State>(keys: KeySet, cipher: Cipher<State>, context: Context<State>): Promise<void> {
  // The marks in spec:/ are for the keys that it describes.
  if (context.parent.namespace === "spec") return;
  const holds = await capacityOf(context);
  const memo = new Map<string, Ciphertext>();
  for (const key of keys.filter((each) => cipher.isCiphertext(each.value) || wantsEncryption(each) === true)) {
    const name = key.name.toString();
    if (cipher.isCiphertext(key.value)) memo.set(name, await decrypt(key, cipher, holds, context));
    // libelektra's gpgme leaves null as it is.
    else if (key.value === null) memo.set(name, { stored: key.dup(), value: null, holdsType: false });
    else if (!isContainer(key, keys)) reportPlain(key, cipher.name, context);
  }
  context.memo = memo;
}

export async function encryptKeys<State>(keys: KeySet, cipher: Cipher<State>, context: Context<State>): Promise<void> {
  if (context.parent.namespace === "spec") return;
  const holds = await capacityOf(context);
  const changes = new Map(context.changes.map((change) => [change.name.toString(), change]));
  const isToEncrypt = (key: Key): boolean => {
    const name = key.name.toString();
    // Stored as it is, such a value would be taken for a ciphertext.
    if (cipher.isCiphertext(key.value)) return true;
    return wantsEncryption(key) ?? (context.memo?.has(name) || wantsEncryption(changes.get(name)?.after) === true);
  };
  const memo = new Map<string, Ciphertext>();
  for (const key of keys.filter(isToEncrypt)) {
    const name = key.name.toString();
    const known = context.memo?.get(name);
    if (known && reuse(key, known, changes.get(name))) memo.set(name, known);
    else if (holds("anything") || !isContainer(key, keys)) memo.set(name, await encrypt(key, cipher, holds, context));
  }
  context.memo = memo;
}

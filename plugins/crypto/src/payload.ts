import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  hkdfSync,
  pbkdf2,
  randomBytes,
  timingSafeEqual,
} from "node:crypto";
import { promisify } from "node:util";
import type { Plaintext } from "@elektra/core/secrets";

// libelektra's layout is MAGIC, the salt's length, the salt, and then AES-256-CBC of one block of header and the
// padded data. It takes a salt of any length and ignores blocks after the data. So ours has VERSION and the label in
// its salt and an HMAC of everything at its end, and libelektra still reads it. The keys come from the salt, so taking
// the version mark out to pass for a value without an HMAC leaves nothing that decrypts.

export interface Master {
  readonly password: Uint8Array;
  readonly iterations: number;
}

const MAGIC = Buffer.from("#!crypto00");
const SALT_AT = MAGIC.length + 4;
const VERSION = Buffer.from("hmac01");
const RANDOM_BYTES = 16;
const LABEL_AT = VERSION.length + RANDOM_BYTES;
const BLOCK = 16;
const TAG_BYTES = 32;
const TEXT_FLAG = 1;

async function keysFor(
  { password, iterations }: Master,
  salt: Uint8Array,
): Promise<Record<"key" | "iv" | "mac", Buffer>> {
  const material = await promisify(pbkdf2)(password, salt, iterations, 64, "sha512");
  const mac = Buffer.from(hkdfSync("sha256", material, "", VERSION, TAG_BYTES));
  return { key: material.subarray(0, 32), iv: material.subarray(32, 48), mac };
}

const tagOf = (mac: Buffer, body: Uint8Array): Buffer => createHmac("sha256", mac).update(body).digest();
const paddedSize = (length: number): number => BLOCK + Math.ceil(length / BLOCK) * BLOCK;

export async function sealPayload(
  { data, isText, label = new Uint8Array() }: Plaintext,
  master: Master,
): Promise<Buffer> {
  const salt = Buffer.concat([VERSION, randomBytes(RANDOM_BYTES), label]);
  const { key, iv, mac } = await keysFor(master, salt);
  const head = Buffer.concat([MAGIC], SALT_AT);
  head.writeUInt32LE(salt.length, MAGIC.length);
  const blocks = Buffer.alloc(paddedSize(data.length));
  blocks.writeUInt32LE(data.length, blocks.writeUInt8(isText ? TEXT_FLAG : 0));
  blocks.set(data, BLOCK);
  const cipher = createCipheriv("aes-256-cbc", key, iv).setAutoPadding(false);
  const body = Buffer.concat([head, salt, cipher.update(blocks), cipher.final()]);
  return Buffer.concat([body, tagOf(mac, body)]);
}

/** Undefined if the master password is another one, or the payload was altered. */
export async function openPayload(payload: Buffer, master: Master): Promise<Plaintext | undefined> {
  if (payload.length < SALT_AT || !MAGIC.equals(payload.subarray(0, MAGIC.length))) return undefined;
  const salt = payload.subarray(SALT_AT, SALT_AT + payload.readUInt32LE(MAGIC.length));
  const hasTag = salt.length >= LABEL_AT && VERSION.equals(salt.subarray(0, VERSION.length));
  const end = payload.length - (hasTag ? TAG_BYTES : 0);
  const size = end - SALT_AT - salt.length;
  if (size < BLOCK || size % BLOCK !== 0) return undefined;

  const { key, iv, mac } = await keysFor(master, salt);
  if (hasTag && !timingSafeEqual(tagOf(mac, payload.subarray(0, end)), payload.subarray(end))) return undefined;
  const decipher = createDecipheriv("aes-256-cbc", key, iv).setAutoPadding(false);
  const blocks = Buffer.concat([decipher.update(payload.subarray(end - size, end)), decipher.final()]);
  const length = blocks.readUInt32LE(1);
  const data = new Uint8Array(blocks.subarray(BLOCK, BLOCK + length));
  const isText = blocks[0] === TEXT_FLAG;
  if (hasTag) return { data, isText, label: salt.subarray(LABEL_AT) };
  // Without an HMAC, all that can be checked is that the header fits the data, and that text has its one NUL.
  const isPlausible = paddedSize(length) === size && (isText ? data.indexOf(0) === length - 1 : blocks[0] === 0);
  return isPlausible ? { data, isText, label: undefined } : undefined;
}

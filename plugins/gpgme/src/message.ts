import type { KeyValue } from "@elektra/core";

// The three spellings of an encrypted value: armoured, bytes, and one line of text.

const ARMOUR = "-----BEGIN PGP MESSAGE-----";
const LINE_PREFIX = "gpgme:v1:";

/** Whether bytes start as RFC 9580 has it: a session key for a public key, then another or the encrypted data. */
function isBinaryMessage(bytes: Uint8Array): boolean {
  const [tag, high = 0, low = 0] = bytes;
  let header: [size: number, length: number];
  if (tag === 0x84 || (tag === 0xc1 && high < 192)) header = [2, high];
  else if (tag === 0x85) header = [3, (high << 8) + low];
  else if (tag === 0xc1) header = [3, ((high - 192) << 8) + low + 192];
  else return false;
  const [size, length] = header;
  return [3, 6].includes(bytes[size] ?? 0) && [0x84, 0x85, 0xc1, 0xd2, 0xd4].includes(bytes[size + length] ?? 0);
}

export function isMessage(value: KeyValue): boolean {
  if (typeof value === "string") return value.startsWith(ARMOUR) || /^gpgme:v\d+:/.test(value);
  return value !== null && isBinaryMessage(value);
}

export function asLine(message: Uint8Array): string {
  return LINE_PREFIX + Buffer.from(message).toString("base64");
}

/** What gpg is to read. Undefined for a line that `asLine` did not make. */
export function messageOf(value: KeyValue): Uint8Array | undefined {
  if (typeof value !== "string") return value ?? undefined;
  if (value.startsWith(ARMOUR)) return Buffer.from(value);
  const message = Buffer.from(value.slice(LINE_PREFIX.length), "base64");
  return asLine(message) === value ? message : undefined;
}

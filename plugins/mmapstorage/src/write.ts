import type { KeySet } from "@elektra/core";
import { textToBytes } from "@elektra/core/format";
import type { WriteContext } from "@elektra/core/plugin";
import { CHECKSUM_AT, checksumOf, COUNT_AT, INDEX_AT, KINDS, MAGIC, PER_LINE, VERSION, VERSION_AT } from "./layout.js";

class Output {
  bytes: Buffer;
  size: number;

  constructor(reserved: number) {
    this.bytes = Buffer.alloc(2 * reserved);
    this.size = reserved;
  }

  number(value: number): void {
    this.#makeRoom(8);
    for (; value >= 0x80; value = Math.floor(value / 0x80)) this.bytes[this.size++] = 0x80 + (value % 0x80);
    this.bytes[this.size++] = value;
  }

  field(content: string | Uint8Array): void {
    const data = typeof content === "string" && /[\udc80-\udcff]/u.test(content) ? textToBytes(content) : content;
    const length = Buffer.byteLength(data);
    this.number(length);
    this.#makeRoom(length);
    if (typeof data === "string") this.bytes.write(data, this.size);
    else this.bytes.set(data, this.size);
    this.size += length;
  }

  #makeRoom(length: number): void {
    if (this.size + length > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.size + length));
  }
}

export function write(keys: KeySet, { parent, config }: WriteContext<Uint8Array, undefined>): Uint8Array {
  const keepsOrigins = config.lookup("/origins") !== undefined;
  const output = new Output(INDEX_AT + 4 * (keys.size + 1));
  let entry = INDEX_AT;
  for (const key of keys) {
    const { name, value } = key;
    const origin = keepsOrigins ? key.origin : undefined;
    entry = output.bytes.writeUInt32LE(output.size, entry);
    const kind = value === null ? KINDS.null : typeof value === "string" ? KINDS.text : KINDS.bytes;
    output.number(kind + PER_LINE * (origin?.line ?? 0));
    if (origin?.line) output.number(origin.column ?? 0);
    output.field(name.relativeTo(parent));
    output.field(value ?? "");
    for (const text of key.metaEntries().flat()) output.field(text);
  }
  const bytes = output.bytes.subarray(0, output.size);
  bytes.writeUInt32LE(bytes.length, entry);
  bytes.write(MAGIC, "latin1");
  bytes.writeUInt32LE(VERSION, VERSION_AT);
  bytes.writeUInt32LE(keys.size, COUNT_AT);
  bytes.writeUInt32LE(checksumOf(bytes), CHECKSUM_AT);
  return bytes;
}

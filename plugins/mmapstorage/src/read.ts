import { Key } from "@elektra/core";
import { bytesToText } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { CHECKSUM_AT, checksumOf, COUNT_AT, INDEX_AT, KINDS, MAGIC, PER_LINE, VERSION, VERSION_AT } from "./layout.js";

const DAMAGED = "The file is damaged. Restore it from a backup";

function textOf(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return text.includes("\ufffd") ? bytesToText(bytes.subarray(start, end)) : text;
}

/** Checks the whole file, but decodes only the keys that are asked for. */
export function read(content: Uint8Array, { parent, index, fail }: ReadContext): undefined {
  if (content.length === 0) return;
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (bytes.toString("latin1", 0, MAGIC.length) !== MAGIC)
    fail("This is not a file of mmapstorage. One of libelektra's must be exported with its own kdb", 0);
  if (bytes.length < INDEX_AT + 4) fail(DAMAGED, 0);
  const version = bytes.readUInt32LE(VERSION_AT);
  if (version !== VERSION) fail(`This is version ${version} of the format; only ${VERSION} is known`, VERSION_AT);
  const count = bytes.readUInt32LE(COUNT_AT);
  if (bytes.readUInt32LE(CHECKSUM_AT) !== checksumOf(bytes) || INDEX_AT + 4 * (count + 1) > bytes.length)
    fail(DAMAGED, 0);

  index(count, (position) => {
    let at = bytes.readUInt32LE(INDEX_AT + 4 * position);
    const end = bytes.readUInt32LE(INDEX_AT + 4 * position + 4);
    if (end > bytes.length) fail(DAMAGED, 0);
    const number = (): number => {
      for (let value = 0, weight = 1; at < end && weight < 2 ** 49; weight *= 0x80) {
        const byte = bytes[at++] as number;
        value += (byte & 0x7f) * weight;
        if (byte < 0x80) return value;
      }
      return fail(DAMAGED, 0);
    };
    const field = <T>(decode: (bytes: Buffer, start: number, end: number) => T): T => {
      const length = number();
      at += length;
      return at > end ? fail(DAMAGED, 0) : decode(bytes, at - length, at);
    };
    const head = number();
    const kind = head % PER_LINE;
    const line = Math.floor(head / PER_LINE) || undefined;
    const column = line && (number() || undefined);
    const name = parent.join(field(textOf));
    const value =
      kind === KINDS.text ? field(textOf) : field((all, from, to) => new Uint8Array(all.subarray(from, to)));
    const meta: [string, string][] = [];
    while (at < end) meta.push([field(textOf), field(textOf)]);
    const key = new Key(name, kind === KINDS.null ? null : value, meta.length > 0 ? meta : undefined);
    return { key, line, column };
  });
}

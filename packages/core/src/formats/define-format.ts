import { sameValue } from "../keys/key.js";
import { borrowKeys, snapshotKeys } from "../keys/snapshot.js";
import type { PhaseContext } from "../plugins/context.js";
import type { Placement, Plugin } from "../plugins/contract.js";
import { definePlugin } from "../plugins/define-plugin.js";
import { decodeText } from "./encoding.js";
import type { BinaryFormat, Format, TextFormat } from "./format.js";
import { dropForeignMetadata, dropLayoutOfOtherFiles } from "./foreign-metadata.js";
import { readBack } from "./read-back.js";
import { type ParsedFile, readFile } from "./read-file.js";
import { writeFile } from "./write-file.js";

/**
 * Defines a format of text. Encodings, line ends, limits and all I/O are done for it, and what it writes is read back
 * before the commit. Without `write` it is read-only; without `read` it serves for exports alone.
 */
export function defineFormat<Document = undefined, State = undefined>(format: TextFormat<Document, State>): Plugin;
/** Defines a format of bytes. */
// eslint-disable-next-line @typescript-eslint/unified-signatures -- a union would leave the parameters of read untyped
export function defineFormat<Document = undefined, State = undefined>(format: BinaryFormat<Document, State>): Plugin;
export function defineFormat<State>(format: Format<State>): Plugin {
  const placements: Placement[] = [];
  if (format.read) placements.push("getstorage");
  if (format.write) placements.push("setstorage");

  const parse = (context: PhaseContext<State, ParsedFile>): ParsedFile => {
    const { memo, source } = context;
    return memo && sameValue(memo.bytes ?? null, source.content ?? null)
      ? memo
      : readFile(format, source.content, context);
  };

  return definePlugin<State, ParsedFile>({
    ...format,
    provides: [`storage/${format.name}`, ...(format.provides ?? [])],
    placements,
    holds: format.holds ?? (format.binary && !format.metadata ? ["anything"] : undefined),

    get(keys, context) {
      if (!context.source.content) return;
      context.memo = parse(context);
      keys.append(borrowKeys(context.memo.keys));
    },

    set(keys, context) {
      dropLayoutOfOtherFiles(format, keys, context);
      if (context.config.lookup("/lossy")) dropForeignMetadata(format, keys, context);
      const intended = snapshotKeys(keys);
      const { bytes, expected } = writeFile(format, parse(context), intended, context);
      context.memo = format.read && readBack(format, bytes, expected, context);
      context.source.content = bytes;
      context.source.blank = intended.length === 0 && isBlank(format, bytes, context);
    },
  });
}

/** Whether the bytes are what a new file without keys would have, apart from white space. */
function isBlank<State>(format: Format<State>, bytes: Uint8Array, context: PhaseContext<State>): boolean {
  const fresh = writeFile(format, readFile(format, undefined, context), [], { ...context, changes: [] }).bytes;
  if (format.binary) return sameValue(bytes, fresh);
  return decodeText(bytes).text.replace(/\s/g, "") === decodeText(fresh).text.replace(/\s/g, "");
}

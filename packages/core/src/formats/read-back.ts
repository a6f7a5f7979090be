import { ElektraError } from "../errors.js";
import { diffKeys } from "../keys/changes.js";
import { type Key, sameValue } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";
import type { PhaseContext } from "../plugins/context.js";
import type { Format } from "./format.js";
import { type ParsedFile, readFile } from "./read-file.js";
import { refuser } from "./write-file.js";

/** Parses the new bytes, and refuses them unless they give the expected keys. Values stay out of its messages. */
export function readBack<State>(
  format: Format<State>,
  bytes: Uint8Array,
  expected: KeySet,
  context: PhaseContext<State>,
): ParsedFile {
  const refuse = refuser(format.name, context.source.location);
  const cannot = `cannot be stored as ${format.name}`;
  const wantedKeys = expected.peek();
  let parsed: ParsedFile;
  try {
    parsed = readFile(format, bytes, { ...context, warn: () => undefined }, wantedKeys);
  } catch (error) {
    if (!(error instanceof ElektraError)) throw error;
    const [only, another] = context.changes;
    const suspect = only && !another ? only.name : context.parent;
    return refuse(
      suspect,
      `${cannot}, because the file would no longer be readable: ${error.message.split("\n")[0] ?? ""}`,
    );
  }
  if (parsed.isAsLikely) return parsed;
  for (const { name, before: wanted, after: found } of diffKeys(wantedKeys, parsed.keys)) {
    const fault = difference(wanted, found);
    if (fault !== undefined) refuse(wanted ?? name, `${cannot}: ${fault}`);
  }
  return parsed;
}

/** Metadata that the format adds, such as a type, is no difference. An order is counted anew at each read. */
function difference(wanted: Key | undefined, found: Key | undefined): string | undefined {
  if (!wanted) return "the file would have this key, although it is not meant to";
  if (!found) return "the file would not have this key";
  if (!sameValue(wanted.value, found.value)) return "it would read back with another value";
  const lost = wanted.metaEntries().find(([name, value]) => name !== "order" && found.getMeta(name) !== value);
  return lost && `its metadata ${lost[0]} would not be kept`;
}

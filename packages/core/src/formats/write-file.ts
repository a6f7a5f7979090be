import { ElektraError, ErrorCode } from "../errors.js";
import { diffKeys, type KeyChange } from "../keys/changes.js";
import { Key } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";
import { borrowKeys, readOnlyKeys } from "../keys/snapshot.js";
import type { KeyName } from "../names/key-name.js";
import type { PhaseContext } from "../plugins/context.js";
import { type DecodedText, encodeText, firstUnencodable } from "./encoding.js";
import { foreignMetadata } from "./foreign-metadata.js";
import type { Format } from "./format.js";
import { lineEdits } from "./line-edits.js";
import { spliceText, withoutLastLineEnd } from "./line-ends.js";
import { completedText, type ParsedFile } from "./read-file.js";

export type Refuse = (key: Key | KeyName, reason: string) => never;

function faultOf(subject: Key | KeyName, reason: string, module: string, file: string | undefined): ElektraError {
  const key = (subject instanceof Key ? subject.name : subject).toString();
  const origin = subject instanceof Key && subject.origin?.file === file ? subject.origin : undefined;
  return new ElektraError(ErrorCode.Semantic, `${key} ${reason}`, { module, key, file, ...origin });
}

export function refuser(module: string, file: string | undefined): Refuse {
  return (subject, reason) => {
    throw faultOf(subject, reason, module, file);
  };
}

/** The bytes that turn `old` into `keys`, and the keys that they must read back as. */
export function writeFile<State>(
  format: Format<State>,
  old: ParsedFile,
  keys: readonly Key[],
  { parent, config, state, source, changes: requested, warn: report }: PhaseContext<State>,
): { bytes: Uint8Array; expected: KeySet } {
  const refuse = refuser(format.name, source.location);
  const isAllNew =
    old.keys.length === 0 &&
    requested.length === keys.length &&
    requested.every(({ before, after }, at) => !before && after === keys[at]);
  const changes = isAllNew ? requested : diffKeys(old.keys, keys);
  for (const { after } of format.metadata ? changes : []) {
    const [name] = after ? foreignMetadata(format, after) : [];
    if (after && name !== undefined) {
      refuse(after, `has the metadata ${name}, which ${format.name} cannot hold. Put it on the key in spec:/ instead`);
    }
  }
  const warn = (subject: Key | KeyName, reason: string): void => {
    report(faultOf(subject, reason, format.name, source.location));
  };
  const expected = borrowKeys(keys);
  const context = { parent, config, state, document: old.document, changes, requested, expected, refuse, warn };
  if (format.binary) {
    return {
      bytes: format.write?.(readOnlyKeys(keys), { ...context, content: old.content as Uint8Array }) as Uint8Array,
      expected,
    };
  }

  const content = old.content as string;
  const decoded = old.decoded as DecodedText;
  const result = format.write?.(readOnlyKeys(keys), { ...context, content }) ?? [];
  const edits = typeof result === "string" ? lineEdits(content, result) : result;
  const original = completedText(format, decoded);
  const spliced = spliceText(original, edits);
  const text = original === decoded.text ? spliced : withoutLastLineEnd(spliced);
  const lacking = firstUnencodable(text, decoded.encoding);
  if (lacking !== undefined) {
    const remedy = decoded.encoding === "UTF-8" ? "" : ". Convert the file to UTF-8 first";
    refuse(
      holderOf(lacking, changes) ?? parent,
      `holds ${JSON.stringify(lacking)}, which ${decoded.encoding} lacks${remedy}`,
    );
  }
  return { bytes: encodeText(text, decoded), expected };
}

function holderOf(character: string, changes: readonly KeyChange[]): Key | undefined {
  const texts = (key: Key): unknown[] => [key.name.toString(), key.value, ...key.metaEntries().flat()];
  return changes.find(
    ({ after }) => after && texts(after).some((text) => typeof text === "string" && text.includes(character)),
  )?.after;
}

import { type KeyName, KeySet } from "@elektra/core";
import { readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import type { PhaseContext, Source } from "@elektra/core/plugin";
import dump from "@elektra/plugin-dump";

/** A file with a mount table. Every command reads it, and needs few of its mountpoints. */
export interface TableFile {
  /** Its keys that belong to no mountpoint, at least. */
  readonly settings: KeySet;
  /** By the mountpoint's name, a function that gives its keys. */
  readonly entries: readonly (readonly [mountpoint: string, keys: () => KeySet])[];
}

const HEADER = "kdbOpen 2\n";
/** Below this, parsing all of it is as quick as finding its entries. */
const LARGE = 8192;

function parse(parent: KeyName, source: Source): KeySet {
  const keys = new KeySet();
  void dump.get?.(keys, { parent, source, config: new KeySet() } as PhaseContext);
  return readOnlyKeys(snapshotKeys(keys));
}

function readWhole(parent: KeyName, table: KeyName, source: Source): TableFile {
  const settings = parse(parent, source);
  const entries: [string, () => KeySet][] = [];
  const all = snapshotKeys(settings.below(table));
  for (let start = all[0]?.name.equals(table) ? 1 : 0, first; (first = all[start]);) {
    const mountpoint = first.name.parts[table.parts.length] as string;
    const keys = settings.below(table.child(mountpoint));
    entries.push([mountpoint, () => keys]);
    start += keys.size;
  }
  return { settings, entries };
}

/**
 * Finds where each mountpoint's keys are, in one pass of the regular expression engine, which cannot follow the sizes.
 * So it takes only a file whose names and values are single lines without `$`, and gives undefined for any other.
 * A value of several lines that all look like entries would pass for those; `kdb mount` refuses to store one.
 */
function readIndexed(parent: KeyName, table: KeyName, { location, content }: Source): TableFile | undefined {
  const bytes = Buffer.from(content?.buffer ?? new ArrayBuffer(0), content?.byteOffset, content?.length);
  const raw = bytes.toString("latin1");
  if (!raw.startsWith(HEADER)) return undefined;
  const prefix = table.equals(parent) ? "" : `${table.relativeTo(parent)}/`;
  const sizes = String.raw` \d+ \d+\n`;
  const rest = String.raw`\n[^$\n]*\n(?:\$meta${sizes}[^$\n]*\n[^$\n]*\n)*`;
  const key = String.raw`\$key string${sizes}`;
  const part = String.raw`(?:[^\\/\n$%]|\\[\\/])+`;
  const run = new RegExp(
    String.raw`${key}${prefix}(${part})(?:/[^$\n]*)?${rest}(?:${key}${prefix}\1(?:/[^$\n]*)?${rest})*|${key}[^$\n]*${rest}`,
    "y",
  );

  const keysOf = (pieces: string): KeySet =>
    parse(parent, { location, content: Buffer.from(HEADER + pieces, "latin1") });
  const entries = new Map<string, () => KeySet>();
  let others = "";
  let end = (run.lastIndex = HEADER.length);
  for (let match; (match = run.exec(raw)); end = run.lastIndex) {
    const [text, escaped] = match;
    if (escaped === undefined) others += text;
    else if (entries.has(escaped) || /[^ -~]|^[.#]/.test(escaped)) return undefined;
    else entries.set(escaped, () => keysOf(text));
  }
  const settings = raw.slice(end) === "$end\n" ? keysOf(others) : undefined;
  if (!settings || [...settings.below(table)].some(({ name }) => name.isBelow(table))) return undefined;
  const named = Array.from(entries, ([escaped, keys]) => [escaped.replace(/\\(.)/g, "$1"), keys] as const);
  return { settings, entries: named.sort((a, b) => (a[0] < b[0] ? -1 : 1)) };
}

export function readTableFile(parent: KeyName, table: KeyName, source: Source): TableFile {
  const indexed = (source.content?.length ?? 0) >= LARGE ? readIndexed(parent, table, source) : undefined;
  return indexed ?? readWhole(parent, table, source);
}

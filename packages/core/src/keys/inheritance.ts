import type { KeyName } from "../names/key-name.js";
import type { KeyValue } from "./key.js";
import { entriesOf, type MetaTable, valueIn, withEntry } from "./metadata.js";

/** Metadata that a key has from another key, and that is never stored. Keys with the same own metadata share one. */
export interface Inheritance {
  readonly from: KeyName;
  readonly entries: MetaTable;
  /** The key's metadata without these entries, and with them. */
  readonly before: MetaTable;
  readonly after: MetaTable;
  /** What it had inherited earlier. */
  readonly previous: Inheritance | undefined;
  /** The names of the entries that come from a specification, also by earlier inheritance. */
  readonly specified: readonly string[];
  /** Present if this step is a check's, which has replaced the value that was typed. */
  readonly spelling?: { readonly typed: KeyValue; readonly normalized: KeyValue };
}

export const NOTHING_SPECIFIED: readonly string[] = [];

const made = new WeakMap<KeyName, WeakMap<MetaTable, Inheritance>>();

export function inheritance(
  from: KeyName,
  entries: MetaTable,
  before: MetaTable,
  previous: Inheritance | undefined,
): Inheritance {
  let byTable = made.get(from);
  if (!byTable) made.set(from, (byTable = new WeakMap()));
  const known = byTable.get(before);
  if (known?.entries === entries && known.previous === previous) return known;
  const after = entriesOf(entries).reduce((table, [name, value]) => withEntry(table, name, value), before);
  const added = from.namespace === "spec" ? entriesOf(entries).map(([name]) => name) : [];
  const fresh = { from, entries, before, after, previous, specified: [...(previous?.specified ?? []), ...added] };
  byTable.set(before, fresh);
  return fresh;
}

/** The key's own metadata. An inherited entry that was given another value has become its own. */
export function ownTable(current: MetaTable, latest: Inheritance | undefined): MetaTable {
  let table = current;
  for (let layer = latest; layer; layer = layer.previous) {
    if (table === layer.after) table = layer.before;
    else {
      for (const [name, value] of entriesOf(layer.entries))
        if (valueIn(table, name) === value) table = withEntry(table, name, valueIn(layer.before, name));
    }
  }
  return table;
}

/** The key from which an entry was inherited, if it still has the value that it was given. */
export function sourceOf(name: string, current: MetaTable, latest: Inheritance | undefined): KeyName | undefined {
  for (let layer = latest; layer; layer = layer.previous) {
    const value = valueIn(layer.entries, name);
    if (value !== undefined) return value === valueIn(current, name) ? layer.from : undefined;
  }
  return undefined;
}

import { ElektraError, ErrorCode } from "../errors.js";
import { KeyName } from "../names/key-name.js";

/** Metadata by name, such as `{ type: "long", "check/range": "1-9" }`, or as pairs of name and value. */
export type Metadata = Readonly<Record<string, string>> | Iterable<readonly [name: string, value: string]>;

/** Values by canonical name, in key order. A table never changes, so keys share it. */
export type MetaTable = ReadonlyMap<string, string>;

export const NO_METADATA: MetaTable = new Map();
export const META_ROOT: KeyName = KeyName.of("meta");

const tablesOfConstants = new WeakMap<object, MetaTable>();

/** The canonical form of a metadata name, without `meta:/`. */
export function metaName(name: string): string {
  if (/^[a-z]+(?:\/(?:[a-z]+|#\d))*$/.test(name)) return name;
  return (name.startsWith("meta:/") ? KeyName.parse(name) : META_ROOT.join(name)).relativeTo(META_ROOT);
}

/** A frozen object is converted once, however many keys it is given to. */
export function metaTable(metadata: Metadata): MetaTable {
  if (Symbol.iterator in metadata) return buildTable(metadata);
  let table = tablesOfConstants.get(metadata);
  if (table) return table;
  table = buildTable(Object.entries(metadata));
  if (Object.isFrozen(metadata)) tablesOfConstants.set(metadata, table);
  return table;
}

function buildTable(pairs: Iterable<readonly [string, string]>): MetaTable {
  const entries = Array.from(pairs, ([name, value]) => [metaName(name), checkedValue(name, value)] as const);
  if (entries.length === 0) return NO_METADATA;
  return new Map(entries.sort(([a], [b]) => META_ROOT.join(a).compare(META_ROOT.join(b))));
}

export function checkedValue(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new ElektraError(ErrorCode.Interface, `The metadata ${name} must be a string, not ${typeof value}`, {
    module: "core",
  });
}

export function withEntry(table: MetaTable, name: string, value: string | undefined): MetaTable {
  if (table.get(name) === value) return table;
  if (value !== undefined && !table.has(name)) return buildTable([...table, [name, value]]);
  const copy = new Map(table);
  if (value === undefined) copy.delete(name);
  else copy.set(name, value);
  return copy;
}

export function sameTable(a: MetaTable, b: MetaTable): boolean {
  return a === b || (a.size === b.size && [...a].every(([name, value]) => b.get(name) === value));
}

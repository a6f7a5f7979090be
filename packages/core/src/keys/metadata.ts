import { ElektraError, ErrorCode } from "../errors.js";
import { KeyName } from "../names/key-name.js";
import { sortText } from "../names/order.js";

/** Metadata by name, such as `{ type: "long", "check/range": "1-9" }`, or as pairs of name and value. */
export type Metadata = Readonly<Record<string, string>> | Iterable<readonly [name: string, value: string]>;

/**
 * Canonical names and their values, in turn and in key order. A table never changes, so keys share it. Most have a
 * few entries, for which an array is much smaller than a Map.
 */
export type MetaTable = readonly string[];

export const NO_METADATA: MetaTable = [];
export const META_ROOT: KeyName = KeyName.of("meta");

const KNOWN_NAMES = 2000;
const tablesOfConstants = new WeakMap<object, MetaTable>();
/** A few names serve nearly all keys. */
const names = new Map<string, ParsedName>();

interface ParsedName {
  readonly path: string;
  /** Compares with `<` as the name does. */
  readonly order: string;
}

function parseName(name: string): ParsedName {
  let parsed = names.get(name);
  if (parsed) return parsed;
  const whole = name.startsWith("meta:/") ? KeyName.parse(name) : META_ROOT.join(name);
  if (names.size === KNOWN_NAMES) names.clear();
  names.set(name, (parsed = { path: whole.relativeTo(META_ROOT), order: sortText(whole.parts) }));
  return parsed;
}

/** The canonical form of a metadata name, without `meta:/`. */
export function metaName(name: string): string {
  return parseName(name).path;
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
  const table: string[] = [];
  let last = "";
  for (const pair of pairs) {
    const { path, order } = parseName(pair[0]);
    const value = checkedValue(path, pair[1]);
    if (order > last) {
      table.push(path, value);
      last = order;
    } else put(table, path, value);
  }
  // An array that has grown keeps room to grow further, and its copy does not.
  return table.slice();
}

function put(table: string[], name: string, value: string): void {
  const { order } = parseName(name);
  let at = table.length;
  while (at > 0 && parseName(table[at - 2] as string).order > order) at -= 2;
  if (at > 0 && table[at - 2] === name) table[at - 1] = value;
  else table.splice(at, 0, name, value);
}

export function checkedValue(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new ElektraError(ErrorCode.Interface, `The metadata ${name} must be a string, not ${typeof value}`, {
    module: "core",
  });
}

function positionOf(table: MetaTable, name: string): number {
  for (let at = 0; at < table.length; at += 2) if (table[at] === name) return at;
  return -1;
}

export function valueIn(table: MetaTable, name: string): string | undefined {
  const at = positionOf(table, name);
  return at === -1 ? undefined : table[at + 1];
}

export function entriesOf(table: MetaTable): [name: string, value: string][] {
  const entries: [string, string][] = [];
  for (let at = 0; at < table.length; at += 2) entries.push([table[at] as string, table[at + 1] as string]);
  return entries;
}

export function withEntry(table: MetaTable, name: string, value: string | undefined): MetaTable {
  if (valueIn(table, name) === value) return table;
  if (value === undefined) return table.toSpliced(positionOf(table, name), 2);
  const copy = table.slice();
  put(copy, name, value);
  return copy;
}

export function sameTable(a: MetaTable, b: MetaTable): boolean {
  return a === b || (a.length === b.length && a.every((text, at) => text === b[at]));
}

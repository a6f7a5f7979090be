import { arrayIndex, arrayPart, Key, type KeyName } from "@elektra/core";
import type { Options } from "./options.js";

// Which keys the values of a table have.

export type Values = readonly string[];

export interface Layout {
  /** The name of each column. */
  readonly columns: readonly string[];
  /** The name of each record. Undefined for a header that has no keys. */
  readonly rows: readonly (string | undefined)[];
}

/** Whether the first record is a header, and no row of data. */
export function hasHeader({ header }: Options): boolean {
  return header !== "record";
}

/** Whether the first record's values are the names of the columns. */
export function namesInHeader({ header, names }: Options): boolean {
  return header === "colname" && !names;
}

/** Whether the header is there as row `#0`. */
export function showsHeader({ header, index }: Options): boolean {
  return header === "colname" && index === undefined;
}

export function layoutOf(records: readonly Values[], options: Options): Layout {
  const given = options.names ?? (namesInHeader(options) ? records[0] : undefined) ?? [];
  const width = records.reduce((max, { length }) => Math.max(max, length), given.length);
  const columns = uniqueNames(Array.from({ length: width }, (_, at) => given[at]));
  const hidden = hasHeader(options) && !showsHeader(options) ? records.slice(0, 1) : [];
  const index = options.index === undefined ? -1 : columns.indexOf(options.index);
  const rows = uniqueNames(records.slice(hidden.length).map((values) => values[index]));
  return { columns, rows: [...hidden.map(() => undefined), ...rows] };
}

/** What has no name, or one that is taken, goes by its position. */
function uniqueNames(wanted: readonly (string | undefined)[]): string[] {
  const taken = new Set<string>();
  return wanted.map((name, at) => {
    if (!name || taken.has(name) || name.includes("\0") || arrayIndex(name) !== undefined) return arrayPart(at);
    taken.add(name);
    return name;
  });
}

/** The row's own key, and then one for each cell. */
export function rowKeys(name: KeyName, values: Values, { columns }: Layout, { index }: Options): Key[] {
  const last = arrayPart(values.length - 1);
  const isArray = values.every((_, at) => columns[at] === arrayPart(at));
  const own = new Key(name, index === undefined ? last : "", isArray ? { array: last } : undefined);
  return [own, ...values.map((value, at) => new Key(name.child(columns[at] as string), value))];
}

import { arrayIndex, arrayPart, KeyName } from "@elektra/core";
import { namesInHeader, showsHeader } from "./layout.js";
import type { Context, Rows } from "./rows.js";

/** The columns that the file is to have, in their order, by the names that the keys use. */
export function planColumns({ header, data }: Rows, context: Context): string[] {
  const { state: options, document: table } = context;
  const used = new Set(header?.cells.keys());
  for (const { cells } of data) for (const column of cells.keys()) used.add(column);
  const { exported, order } = options;
  if (exported) return byName([...used].filter((column) => exported.has(column)));

  const canGo = removableColumns({ header, data }, context);
  const kept = table.columns.filter((column, at) => used.has(column) || !canGo(at));
  const known = new Set(table.columns);
  const columns = [...kept, ...newColumns(byName([...used].filter((column) => !known.has(column))), context)];
  if (!order) return columns;
  const listed = order.filter((column) => columns.includes(column));
  const numbered = columns.filter((column) => arrayIndex(column) !== undefined);
  return [...new Set([...listed, ...byName(columns).filter((column) => !numbered.includes(column)), ...numbered])];
}

/** Which columns go with their last key. What a header without keys says is not lost that way. */
function removableColumns(
  { header, data }: Rows,
  { state: options, document: table }: Context,
): (at: number) => boolean {
  if (options.width !== undefined || options.names) return () => false;
  if (!header || showsHeader(options)) return () => true;
  const remainingWidth = data.reduce((max, { old }) => Math.max(max, old?.cells.length ?? 0), 0);
  return (at) => at < remainingWidth && ["", table.columns[at]].includes(header.old?.cells[at]?.value ?? "");
}

function byName(columns: readonly string[]): string[] {
  const root = KeyName.parse("/columns");
  return columns.toSorted((a, b) => root.child(a).compare(root.child(b)));
}

/** Spreadsheets end at this many. */
const MAX_COLUMNS = 16_384;

/** A numbered column brings those before it along. Only a header, or a file that is new, can take a named one. */
function newColumns(
  names: readonly string[],
  { state: options, document: table, parent, changes, refuse }: Context,
): string[] {
  const named: string[] = [];
  let width = options.width ?? 0;
  for (const column of names) {
    const position = arrayIndex(column);
    const fits =
      position === undefined
        ? column !== "" && (namesInHeader(options) || table.columns.length === 0)
        : position >= table.columns.length && position < (options.width ?? MAX_COLUMNS);
    if (!fits) {
      const cell = changes.find(({ name }) => name.parts[parent.parts.length + 1] === column);
      refuse(cell?.name ?? parent, "is in no column of this file. With header=colname, a name adds a column");
    }
    if (position === undefined) named.push(column);
    else width = Math.max(width, position + 1);
  }
  const count = named.length > 0 && named.length === names.length ? 0 : Math.max(width - table.columns.length, 0);
  return [...Array.from({ length: count }, (_, at) => arrayPart(table.columns.length + at)), ...named];
}

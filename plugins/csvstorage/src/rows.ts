import { arrayIndex, type Key, type KeyName, type KeySet } from "@elektra/core";
import { type KeyTree, keyTree } from "@elektra/core/format";
import type { WriteContext } from "@elektra/core/plugin";
import { hasHeader, namesInHeader, showsHeader } from "./layout.js";
import type { Options } from "./options.js";
import type { Table } from "./read.js";
import type { CsvRecord } from "./records.js";

export type Context = WriteContext<string, Table, Options>;

/** What one record is to hold. */
export interface Row {
  /** Values by column. */
  readonly cells: ReadonlyMap<string, string>;
  /** Undefined for a new record. */
  readonly old: CsvRecord | undefined;
}

export interface Rows {
  /** Undefined if the file is to have none. One that has no keys has no cells here. */
  readonly header: Row | undefined;
  /** In the file's order, with new ones at the end. */
  readonly data: readonly Row[];
}

/** The rows that the keys ask for. */
export function planRows(keys: KeySet, context: Context): Rows {
  const { state: options, document: table, changes, refuse } = context;
  for (const { before, after } of changes) if (after) checkKey(after, before, keys, context);
  const root = keyTree(keys, context);
  const wanted = new Map(root.parts().map((part) => [part, cellsOf(root.child(part), context)]));
  const oldHeader = hasHeader(options) ? table.records[0] : undefined;
  const oldData = table.records.slice(oldHeader ? 1 : 0);

  const headerCells = isHeader(wanted.get("#0"), root, context) ? wanted.get("#0") : undefined;
  if (headerCells) wanted.delete("#0");
  const isHeaderRemoved =
    showsHeader(options) && root.changedParts().join() === "#0" && !wanted.has("#0") && !headerCells;
  if (isHeaderRemoved && wanted.size > 0) refuse(root.name.child("#0"), "is the header, which the other rows need");

  // Where #0 is a row of data, as in a list from another format, the old rows' names are one too high.
  const shift = oldHeader && !(showsHeader(options) && wanted.has("#0")) ? 1 : 0;
  const data = oldData.flatMap((old, at): Row | [] => {
    const part = table.rows[at + shift] as string;
    const cells = wanted.get(part);
    wanted.delete(part);
    return cells ? { cells, old } : [];
  });
  for (const [part, cells] of wanted) {
    if (options.index === undefined && oldData.length > 0 && arrayIndex(part) === undefined) {
      refuse(root.name.child(part), "is not a row. Rows are #0, #1 and so on, unless the option columns/index is set");
    }
    if (options.index !== undefined && arrayIndex(part) === undefined && cells.get(options.index) !== part) {
      refuse(root.name.child(part).child(options.index), "names its row, so it must hold that name");
    }
    data.push({ cells, old: undefined });
  }

  const needsHeader = hasHeader(options) && (data.length > 0 || (showsHeader(options) ? headerCells : oldHeader));
  return { header: needsHeader ? { cells: headerCells ?? new Map(), old: oldHeader } : undefined, data };
}

/** Keys from another format start with data. A header has the columns' names, unless this very change renames them. */
function isHeader(cells: Row["cells"] | undefined, root: KeyTree, { state: options, document }: Context): boolean {
  if (!cells || !showsHeader(options)) return false;
  const isOwnName = ([column, value]: [string, string]): boolean =>
    column === value || arrayIndex(column) !== undefined;
  if (!namesInHeader(options) || [...cells].every(isOwnName)) return true;
  return document.records.length > 0 && ([...cells].some(isOwnName) || root.changedParts().join() === "#0");
}

function cellsOf(row: KeyTree, { state: options, document, changes, refuse }: Context): Map<string, string> {
  if (!row.key && row.keyChanged && changes.length === 1) {
    refuse(row.name, "is a row that still has cells. Remove them with it");
  }
  const cells = new Map(row.parts().map((column) => [column, row.child(column).key?.text ?? ""]));
  // A list of plain values is a table of one column.
  if (!row.hasChildren && row.keyChanged && row.key?.text) cells.set(document.columns[0] ?? "#0", row.key.text);
  if (options.index !== undefined && !cells.has(options.index)) cells.set(options.index, row.name.baseName);
  return cells;
}

function checkKey(key: Key, before: Key | undefined, keys: KeySet, { parent, document, refuse }: Context): void {
  const depth = key.name.parts.length - parent.parts.length;
  if (key.value instanceof Uint8Array) refuse(key, "holds bytes, but CSV holds text. Mount base64 with it");
  if (depth > 2) refuse(key, "is below a cell, but CSV has only rows and cells");
  if (key.text.includes("\r\n")) refuse(key, "holds CRLF. Use \\n, as the file keeps its own line ends");
  const array = key.getMeta("array");
  if (depth === 2 && array !== undefined && array !== before?.getMeta("array"))
    refuse(key, "is a list, which a cell cannot be");
  if (depth === 2 || key.text === "") return;
  const hasCells = (name: KeyName): boolean => keys.below(name).size > 1;
  const isValid =
    depth === 1 && (hasCells(key.name) ? arrayIndex(key.text) !== undefined : document.columns.length <= 1);
  if (!isValid) refuse(key, `stands for ${depth === 0 ? "the table" : "a row"}, and cannot have a value. Set a cell`);
}

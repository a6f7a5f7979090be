import { arrayIndex, type KeySet } from "@elektra/core";
import type { Edit } from "@elektra/core/plugin";
import { planColumns } from "./columns.js";
import { layoutOf, namesInHeader, rowKeys, type Values } from "./layout.js";
import { type Cell, type CsvRecord, quote } from "./records.js";
import { type Context, planRows, type Row } from "./rows.js";

/** A cell of the new file, and the old one that it stands for. */
interface NewCell {
  readonly value: string;
  readonly old: Cell | undefined;
}

export function write(keys: KeySet, context: Context): Edit[] {
  const { parent, state: options, document: table, content, expected } = context;
  const rows = planRows(keys, context);
  const columns = planColumns(rows, context);
  const oldPositions = new Map(table.columns.map((column, at) => [column, at]));

  const cellsOf = (row: Row): NewCell[] => {
    const cells = columns.map((column) => {
      const old = row.old?.cells[oldPositions.get(column) ?? -1];
      const title = namesInHeader(options) && arrayIndex(column) !== undefined ? "" : column;
      return { value: row.cells.get(column) ?? (row === rows.header ? (old?.value ?? title) : ""), old };
    });
    // A row that was short stays as short as it can. All others have a cell in every column.
    if (!row.old || row.old.cells.length === table.columns.length) return cells;
    const last = cells.findLastIndex(
      ({ old }, at) =>
        old ??
        (row.cells.has(columns[at] as string) || (row === rows.header && !oldPositions.has(columns[at] as string))),
    );
    return cells.slice(0, last + 1);
  };

  const edits: Edit[] = [];
  const removed = new Set(table.records);
  const result: Values[] = [];
  for (const row of rows.header ? [rows.header, ...rows.data] : rows.data) {
    // A row without any cell would be an empty line.
    const found = cellsOf(row);
    const cells = found.length > 0 ? found : [{ value: "", old: undefined }];
    result.push(cells.map(({ value }) => value));
    if (row.old) {
      removed.delete(row.old);
      for (const edit of changeRecord(row.old, cells, context)) edits.push(edit);
    } else {
      const model = table.records.at(-1);
      const end = model?.next ?? content.length;
      const texts = cells.map((cell, at) =>
        spell(cell, model?.cells[at] ?? model?.cells.at(-1), cells.length, context),
      );
      edits.push({ start: end, end, text: `${texts.join(table.delimiter)}\n` });
    }
  }
  for (const { start, next } of removed) edits.push({ start, end: next, text: "" });

  // Rows and columns are numbered without gaps, and renamed along with the cells that name them.
  const layout = layoutOf(result, options);
  expected.cut(parent);
  for (const [at, part] of layout.rows.entries()) {
    if (part !== undefined) expected.append(rowKeys(parent.child(part), result[at] as Values, layout, options));
  }
  return edits;
}

function changeRecord(record: CsvRecord, cells: readonly NewCell[], context: Context): Edit[] {
  const { delimiter } = context.document;
  const last = record.cells.at(-1) as Cell;
  const texts = cells.map((cell) => spell(cell, cell.old ?? last, cells.length, context));
  const edits = record.cells.flatMap(({ start, end }, at) => {
    const text = texts[at];
    if (text === undefined) return { start: (record.cells[at - 1] as Cell).end, end, text: "" };
    return text === context.content.slice(start, end) ? [] : { start, end, text };
  });
  const added = texts.slice(record.cells.length).map((text) => delimiter + text);
  return added.length > 0 ? [...edits, { start: last.end, end: last.end, text: added.join("") }] : edits;
}

/** An old cell keeps its quotes. Any cell gets them if it needs them or its model has them. */
function spell({ value, old }: NewCell, model: Cell | undefined, rowLength: number, context: Context): string {
  if (old?.isQuoted) return context.content.slice(old.start, old.end).replace(/".*"/s, () => quote(value));
  // Without quotes, this would be a blank line.
  if (rowLength === 1 && value.trim() === "") return quote(value);
  if (value === old?.value) return value;
  const needsQuotes = /["\r\n]|^sep=/.test(value) || context.document.reserved.some((sign) => value.includes(sign));
  return needsQuotes || model?.isQuoted ? quote(value) : value;
}

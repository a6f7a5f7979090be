import type { ReadContext } from "@elektra/core/plugin";
import { type Dialect, dialectOf } from "./dialect.js";
import { type Layout, layoutOf, namesInHeader, rowKeys, type Values } from "./layout.js";
import type { Options } from "./options.js";
import { type CsvRecord, parseRecords } from "./records.js";

export interface Table extends Dialect, Layout {
  readonly records: readonly CsvRecord[];
}

export function read(text: string, context: ReadContext<Options>): Table {
  const { parent, state: options, add, fail, warn } = context;
  const dialect = dialectOf(text, context);
  const records = [...parseRecords(text, dialect.start, dialect.delimiter, fail)];
  const values = records.map(({ cells }) => cells.map(({ value }) => value));
  const layout = layoutOf(values, options);

  const [first] = records;
  const misfit = records.find(({ cells }) => cells.length !== (options.width ?? cells.length));
  if (misfit) {
    const reason = `This row has ${misfit.cells.length} cells, but the option columns asks for ${options.width ?? 0}`;
    fail(`${reason}. Quote a cell that holds the delimiter`, misfit.start);
  }
  if (first && options.index !== undefined && !layout.columns.includes(options.index)) {
    fail(`There is no column ${options.index}. Correct the option columns/index or the header`, first.start);
  }
  if (first && namesInHeader(options) && first.cells.length < layout.columns.length) {
    warn("The header is shorter than a row, so some columns have only numbers. Is a title above it?", first.start);
  }

  for (const [row, { cells, start }] of records.entries()) {
    const part = layout.rows[row];
    const keys = part === undefined ? [] : rowKeys(parent.child(part), values[row] as Values, layout, options);
    for (const [at, key] of keys.entries()) add(key, cells[at - 1]?.start ?? start);
  }
  return { ...dialect, ...layout, records };
}

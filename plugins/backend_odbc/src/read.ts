import { ErrorCode, type Key, type KeyName, KeySet } from "@elektra/core";
import type odbc from "odbc";
import { decodeName, encodeName, type Snapshot, type StoreFailures } from "@elektra/core/backend";
import type { Definition } from "./definition.js";
import type { Link } from "./link.js";
import { keyOf, type KeyRecord } from "./records.js";
import { type RevisionTable, UNWRITTEN } from "./revision-table.js";

export interface Source {
  readonly parent: KeyName;
  readonly definition: Definition;
  readonly failures: StoreFailures;
  readonly revisions: RevisionTable;
  readonly reader: Link;
  readonly writer: Link;
}

export interface Revision {
  readonly stamp: string;
  /** By a key's name, the other ways in which rows spell it, such as `a/#10` for `a/#_10`. */
  readonly spellings: ReadonlyMap<string, readonly string[]>;
}

/** By the names in the table. */
export type Records = Map<string, KeyRecord>;

/** SQL_CHAR and SQL_VARCHAR. */
const BOUNDED_TEXT = [1, 12];

type Cell = string | number | bigint | ArrayBuffer | null;

export function readSource(source: Source, known: Snapshot<Revision> | undefined): Promise<Snapshot<Revision>> {
  const { reader, revisions, definition, parent } = source;
  return reader.use(async () => {
    // The stamp comes first. If it is older than the rows, a set meets a conflict; a newer one would hide a write.
    const stamp = (await revisions.read(reader))?.stamp ?? UNWRITTEN;
    const hasSameStamp = stamp === known?.revision.stamp;
    if (hasSameStamp && stamp !== UNWRITTEN && definition.isExclusive) return known;

    const records = await readRecords(source, reader);
    const keys = keysOf(source, records);
    const spellings = new Map<string, string[]>();
    for (const stored of records.keys()) {
      const name = decodeName(stored, parent) as KeyName;
      if (stored !== encodeName(name, parent))
        spellings.set(name.toString(), [...(spellings.get(name.toString()) ?? []), stored]);
    }
    const isSame = hasSameStamp && sameKeys(keys, known.keys) && sameSpellings(spellings, known.revision.spellings);
    return isSame ? known : { revision: { stamp, spellings }, keys };
  });
}

/** All records, or that of one name. One statement reads both tables, so that they agree. */
export async function readRecords({ definition, failures }: Source, link: Link, name?: string): Promise<Records> {
  const { keys, meta } = definition;
  const rows = await link.query<object>(
    `SELECT k.${keys.name} AS c1, k.${keys.value} AS c2, m.${meta.name} AS c3, m.${meta.value} AS c4 ` +
      `FROM ${keys.table} k LEFT OUTER JOIN ${meta.table} m ON k.${keys.name} = m.${meta.key}` +
      (name === undefined ? "" : ` WHERE k.${keys.name} = ?`),
    name === undefined ? [] : [name],
  );
  const records: Records = new Map();
  for (const row of rows) {
    const cells = (Object.values(row) as Cell[]).map(textOf);
    const [stored, value = null, metaName, metaValue = null] = cells;
    const overfull = rows.columns.find((column, at) => mayBeCut(cells[at] ?? "", column));
    if (overfull) {
      const reason = `The row ${JSON.stringify(stored)} has text that is longer than its column's ${overfull.columnSize} characters`;
      throw failures.of(ErrorCode.Semantic, `${reason}, and cannot be read in full. Declare the column as TEXT`);
    }
    // A database that ignores case also answers with another name.
    if (typeof stored !== "string" || (name !== undefined && stored !== name)) continue;
    let record = records.get(stored);
    if (!record) records.set(stored, (record = { value, meta: new Map() }));
    if (typeof metaName === "string") record.meta.set(metaName, metaValue);
  }
  return records;
}

/** Of several rows that spell one name, the one whose spelling sorts first counts. */
export function keysOf({ parent, failures }: Source, records: Records): KeySet {
  const keys = new KeySet();
  for (const [stored, record] of [...records].sort(([a], [b]) => (a < b ? 1 : -1))) {
    let key: Key | undefined;
    try {
      const name = decodeName(stored, parent);
      key = name && keyOf(name, record);
    } catch {
      key = undefined;
    }
    if (!key) {
      const reason = `The row ${JSON.stringify(stored)}, or its metadata, has no valid name below the mountpoint. Rename it`;
      throw failures.of(ErrorCode.Syntactic, reason);
    }
    keys.append(key);
  }
  return keys;
}

export function sameKeys(a: KeySet, b: KeySet): boolean {
  return a.size === b.size && [...a].every((key, at) => key.equals(b.at(at) as Key));
}

function sameSpellings(a: Revision["spellings"], b: Revision["spellings"]): boolean {
  return JSON.stringify([...a]) === JSON.stringify([...b]);
}

/** SQLite lets text exceed a column's length, and the package odbc silently stops after four bytes a character. */
function mayBeCut(text: string, { dataType, columnSize }: odbc.ColumnDefinition): boolean {
  const isBounded = BOUNDED_TEXT.includes(dataType) && columnSize > 0;
  return isBounded && Buffer.byteLength(text) >= 4 * columnSize && Array.from(text).length > columnSize;
}

function textOf(cell: Cell): string | null {
  return cell instanceof ArrayBuffer ? Buffer.from(cell).toString() : cell === null ? null : String(cell);
}

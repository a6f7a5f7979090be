import { randomUUID } from "node:crypto";
import { ErrorCode, type Key, type KeyName } from "@elektra/core";
import { encodeName, type KeyEdit, type Snapshot, type Transaction } from "@elektra/core/backend";
import { keysOf, readRecords, type Records, type Revision, sameKeys, type Source } from "./read.js";
import { type KeyRecord, recordOf } from "./records.js";
import { UNWRITTEN } from "./revision-table.js";

/** For more edits than this, reading the whole table is quicker than a query for each. */
const FEW = 50;

/** Writes the rows in a transaction that stays open until the commit. */
export async function prepareWrite(
  source: Source,
  base: Snapshot<Revision>,
  edits: readonly KeyEdit[],
): Promise<Transaction<Revision>> {
  const { writer } = source;
  const { result: stamp, release } = await writer.hold(() =>
    writeRows(source, base, edits).catch(async (error: unknown) => {
      await writer.rollback();
      throw error;
    }),
  );
  let isOpen = true;
  return {
    async commit() {
      isOpen = false;
      await writer
        .commit()
        .catch((error: unknown) => lookUp(source, base.revision.stamp, stamp, error as Error))
        .finally(release);
      return { ...base.revision, stamp };
    },
    async end() {
      if (!isOpen) return;
      isOpen = false;
      await writer.rollback().finally(release);
    },
  };
}

/** Returns the new stamp. */
async function writeRows(source: Source, base: Snapshot<Revision>, edits: readonly KeyEdit[]): Promise<string> {
  const { writer, revisions, failures, parent } = source;
  const hasStamps = await revisions.install(writer);
  const stamp = hasStamps ? randomUUID() : UNWRITTEN;
  await writer.begin();
  if (hasStamps && !(await revisions.advance(writer, base.revision.stamp, stamp))) throw failures.conflict();

  const spellingsOf = (name: KeyName): string[] => [
    encodeName(name, parent),
    ...(base.revision.spellings.get(name.toString()) ?? []),
  ];
  const names = edits.flatMap(({ name }) => spellingsOf(name));
  const read = async (): Promise<Records> => {
    if (!hasStamps || edits.length > FEW) return readRecords(source, writer);
    const records: Records = new Map();
    for (const name of names) for (const entry of await readRecords(source, writer, name)) records.set(...entry);
    return records;
  };

  // libelektra and other programs leave the stamp alone, so the rows are locked and compared as well.
  const { table, name: column, value } = source.definition.keys;
  for (const name of names) await writer.query(`UPDATE ${table} SET ${value} = ${value} WHERE ${column} = ?`, [name]);
  const records = await read();
  const found = keysOf(source, records);
  const isCurrent = hasStamps
    ? edits.every(({ name }) => sameKey(found.lookup(name), base.keys.lookup(name)))
    : sameKeys(found, base.keys);
  if (!isCurrent) throw failures.conflict();

  for (const { name, key } of edits) {
    const present = spellingsOf(name).filter((stored) => records.has(stored));
    for (const stored of present.length > 0 ? present : [encodeName(name, parent)])
      await writeRecord(source, stored, records.get(stored), key && recordOf(key));
  }

  const written = keysOf(source, await read());
  const altered = edits.find(({ name, key }) => !sameKey(written.lookup(name), key))?.name.toString();
  if (altered === undefined) return stamp;
  const reason = `The tables would not keep ${altered} as it is. Make their columns text of any length, in UTF-8`;
  throw failures.of(ErrorCode.Semantic, reason, altered);
}

function sameKey(a: Key | undefined, b: Key | undefined): boolean {
  return a && b ? a.equals(b) : a === b;
}

/** Rows are changed in place, so that other columns keep what they have. */
async function writeRecord(
  { writer, definition: { keys, meta } }: Source,
  name: string,
  before: KeyRecord | undefined,
  after: KeyRecord | undefined,
): Promise<void> {
  const metaRow = `${meta.key} = ? AND ${meta.name} = ?`;
  for (const entry of before?.meta.keys() ?? []) {
    if (!after?.meta.has(entry)) await writer.query(`DELETE FROM ${meta.table} WHERE ${metaRow}`, [name, entry]);
  }
  if (!after) {
    await writer.query(`DELETE FROM ${keys.table} WHERE ${keys.name} = ?`, [name]);
    return;
  }
  if (isDue(before?.value, after.value)) {
    const sql = before
      ? `UPDATE ${keys.table} SET ${keys.value} = ? WHERE ${keys.name} = ?`
      : `INSERT INTO ${keys.table} (${keys.value}, ${keys.name}) VALUES (?, ?)`;
    await writer.query(sql, [after.value, name], after.value);
  }
  for (const [entry, text] of after.meta) {
    if (!isDue(before?.meta.get(entry), text)) continue;
    const sql = before?.meta.has(entry)
      ? `UPDATE ${meta.table} SET ${meta.value} = ? WHERE ${metaRow}`
      : `INSERT INTO ${meta.table} (${meta.value}, ${meta.key}, ${meta.name}) VALUES (?, ?, ?)`;
    await writer.query(sql, [text, name, entry]);
  }
}

/** A NULL that was read as an empty string stays. */
function isDue(before: string | null | undefined, after: string | null): boolean {
  return before !== after && !(before === null && after === "");
}

/** Returns if the commit took effect in spite of `failure`. */
async function lookUp(
  { writer, revisions, failures }: Source,
  base: string,
  own: string,
  failure: Error,
): Promise<void> {
  const stamps = own === UNWRITTEN ? undefined : await revisions.settled(writer).catch(() => undefined);
  if (stamps?.stamp === own || stamps?.previous === own) return;
  throw stamps?.stamp === base || stamps?.previous === base ? failure : failures.undecided(failure.message);
}

import type { StoreFailures } from "@elektra/core/backend";
import type { Definition } from "./definition.js";
import type { Link } from "./link.js";

const VERSION = 1;
const NAME = "elektraRevisions";
/** The stamp of a table that this plugin has not written yet. Some databases take an empty string for NULL. */
export const UNWRITTEN = "-";

interface Stamps {
  readonly stamp: string;
  /** That of the commit before. */
  readonly previous: string;
}

/** A third table, which libelektra does not know. It has one row for each table of keys, with a random stamp. */
export class RevisionTable {
  readonly #table: string;
  readonly #subject: string;
  readonly #failures: StoreFailures;
  #exists = false;

  constructor({ quote, tableName }: Definition, failures: StoreFailures) {
    this.#table = quote(NAME);
    this.#subject = tableName;
    this.#failures = failures;
  }

  /** Undefined if the table or the row is missing. */
  async read(link: Link): Promise<Stamps | undefined> {
    this.#exists ||= await link.hasTable(NAME);
    if (!this.#exists) return undefined;
    const [row] = await link.query<object>(`SELECT layout, stamp, previous FROM ${this.#table} WHERE subject = ?`, [
      this.#subject,
    ]);
    if (!row) return undefined;
    // By position, because databases differ in the case of a column's name.
    const [layout, stamp, previous] = Object.values(row) as [number, string, string];
    if (layout > VERSION) throw this.#failures.newer(layout, VERSION);
    return { stamp, previous };
  }

  /** Makes the table and the row. False if the user may not. */
  async install(link: Link): Promise<boolean> {
    if (await this.read(link)) return true;
    const columns =
      "subject VARCHAR(190) NOT NULL PRIMARY KEY, layout INTEGER NOT NULL, " +
      "stamp VARCHAR(36) NOT NULL, previous VARCHAR(36) NOT NULL";
    // Either step also fails if another writer has just taken it, so only the outcome counts.
    if (!this.#exists) await link.query(`CREATE TABLE ${this.#table} (${columns})`).catch(() => undefined);
    await link
      .query(`INSERT INTO ${this.#table} VALUES (?, ${VERSION}, ?, ?)`, [this.#subject, UNWRITTEN, UNWRITTEN])
      .catch(() => undefined);
    return (await this.read(link)) !== undefined;
  }

  /** Locks the row until the transaction ends. False if it has another stamp than `from`. */
  async advance(link: Link, from: string, to: string): Promise<boolean> {
    const sql = `UPDATE ${this.#table} SET previous = ?, stamp = ? WHERE subject = ? AND stamp = ?`;
    return (await link.query(sql, [from, to, this.#subject, from])).count > 0;
  }

  /** Waits for whoever has the row locked, and reads it. */
  async settled(link: Link): Promise<Stamps | undefined> {
    await link.query(`UPDATE ${this.#table} SET layout = layout WHERE subject = ?`, [this.#subject]);
    return this.read(link);
  }
}

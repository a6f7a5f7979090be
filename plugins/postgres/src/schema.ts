import type { KeyName } from "@elektra/core";
import type { StoreFailures } from "@elektra/core/backend";
import { type Connection, type Server, stateOf } from "./server.js";

export const VERSION = 1;
export const CHANNEL = "elektra";
/** Any number that all writers agree on. */
const INSTALL_LOCK = 0x656c656b;

/** One mountpoint's share of the tables. */
export interface Tree {
  readonly name: string;
  readonly parent: KeyName;
  readonly server: Server;
  readonly failures: StoreFailures;
  readonly timeout: number;
}

/** A tree's last commit. The random stamp tells it from one of the same number before a backup was restored. */
export interface Head {
  readonly revision: number;
  readonly stamp: string;
}

export const UNWRITTEN: Head = { revision: 0, stamp: "00000000-0000-0000-0000-000000000000" };
export const STORED_VERSION = "(SELECT max(version) FROM elektra_schema)";

/** An index cannot hold a long name, so it holds this. Unlike convert_to, decode may be used in a column. */
export function digestOf(name: string): string {
  return `sha256(decode(replace(${name}, chr(92), repeat(chr(92), 2)), 'escape'))`;
}

const TABLES = `
CREATE TABLE elektra_schema (version integer PRIMARY KEY);
INSERT INTO elektra_schema VALUES (${VERSION});
CREATE TABLE elektra_trees (tree text PRIMARY KEY, revision bigint NOT NULL, stamp uuid NOT NULL);
CREATE TABLE elektra_keys (
  tree text NOT NULL REFERENCES elektra_trees ON DELETE CASCADE,
  name text NOT NULL,
  value text,
  encoding text CHECK (encoding IN ('base64', 'json')),
  meta json CHECK (json_typeof(meta) = 'object'),
  digest bytea GENERATED ALWAYS AS (${digestOf("name")}) STORED,
  PRIMARY KEY (tree, digest)
);
CREATE TABLE elektra_log (
  tree text NOT NULL REFERENCES elektra_trees ON DELETE CASCADE,
  revision bigint NOT NULL,
  stamp uuid NOT NULL,
  previous uuid,
  names text[],
  PRIMARY KEY (tree, revision)
);
CREATE FUNCTION elektra_edited() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog AS $$
BEGIN
  PERFORM set_config('search_path', quote_ident(TG_TABLE_SCHEMA), true);
  WITH moved AS (UPDATE elektra_trees SET revision = revision + 1, stamp = gen_random_uuid() RETURNING *)
  INSERT INTO elektra_log (tree, revision, stamp) SELECT tree, revision, stamp FROM moved;
  PERFORM pg_notify('${CHANNEL}', tree) FROM elektra_trees;
  RETURN NULL;
END $$;
CREATE TRIGGER elektra_edited BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON elektra_keys
  FOR EACH STATEMENT WHEN (current_setting('elektra.writing', true) IS DISTINCT FROM 'on')
  EXECUTE FUNCTION elektra_edited();`;

export function checkVersion({ failures }: Tree, version: number): void {
  if (version > VERSION) throw failures.newer(version, VERSION);
}

async function isInstalled(tree: Tree, connection: Connection): Promise<boolean> {
  // Unlike to_regclass, this sees a table that was made while the session waited for a lock.
  const tables = await connection.query(
    "SELECT FROM pg_tables WHERE tablename = 'elektra_schema' AND schemaname = ANY (current_schemas(false))",
  );
  if (tables.length === 0) return false;
  const [row] = await connection.query<{ version: number }>(`SELECT ${STORED_VERSION} AS version`);
  checkVersion(tree, row?.version ?? 0);
  return true;
}

/** Makes the tables and the tree's row, unless they are there. */
export async function install(tree: Tree, connection: Connection): Promise<void> {
  await connection.query(`BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(${INSTALL_LOCK})`);
  if (!(await isInstalled(tree, connection))) await connection.query(TABLES);
  await connection.query("COMMIT");
  const values = [tree.name, UNWRITTEN.revision, UNWRITTEN.stamp];
  await connection.query(
    `INSERT INTO elektra_trees SELECT $1, $2, $3 WHERE NOT EXISTS (SELECT FROM elektra_trees WHERE tree = $1)
     ON CONFLICT DO NOTHING`,
    values,
  );
}

export async function queryHead(tree: Tree, connection: Connection): Promise<Head> {
  const [row] = await connection.query<{ version: number; revision: string | null; stamp: string }>(
    `SELECT version, revision, stamp FROM elektra_schema LEFT JOIN elektra_trees ON tree = $1 ORDER BY version DESC`,
    [tree.name],
  );
  checkVersion(tree, row?.version ?? 0);
  return row?.revision ? { revision: Number(row.revision), stamp: row.stamp } : UNWRITTEN;
}

/** Reading creates nothing, so that it needs no right to. */
export async function readHead(tree: Tree, connection: Connection): Promise<Head> {
  try {
    return await queryHead(tree, connection);
  } catch (error) {
    // A table or column is missing: nobody has written yet, or the layout is a newer one.
    if (!["42P01", "42703"].includes(stateOf(error))) throw error;
    return (await isInstalled(tree, connection)) ? queryHead(tree, connection) : UNWRITTEN;
  }
}

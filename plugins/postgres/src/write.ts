import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ErrorCode } from "@elektra/core";
import { encodeKey, encodeName, type KeyEdit, type Transaction } from "@elektra/core/backend";
import { CHANNEL, checkVersion, digestOf, type Head, install, STORED_VERSION, type Tree } from "./schema.js";
import type { Connection } from "./server.js";

/** The log keeps this many commits, and the names of a commit if they are no more than this. */
const LOGGED = 1000;
const BATCH_ROWS = 5000;
const BATCH_CHARACTERS = 8 << 20;
const LOOKUP_PAUSE_MS = 200;

/** Locks the tree's row. A writer that waited for that lock then finds another stamp, and changes nothing. */
const ADVANCE = `
UPDATE elektra_trees SET revision = revision + 1, stamp = $3 WHERE tree = $1 AND stamp = $2
RETURNING ${STORED_VERSION} AS version`;

const PUT = `
INSERT INTO elektra_keys (tree, name, value, encoding, meta)
SELECT $1, * FROM unnest($2::text[], $3::text[], $4::text[], $5::json[])
ON CONFLICT (tree, digest) DO UPDATE SET value = excluded.value, encoding = excluded.encoding, meta = excluded.meta`;

const REMOVE = `
DELETE FROM elektra_keys
WHERE tree = $1 AND digest = ANY (ARRAY(SELECT ${digestOf("gone")} FROM unnest($2::text[]) gone))`;

const LOG = `
WITH added AS (INSERT INTO elektra_log VALUES ($1, $2, $3, $4, $5)),
  pruned AS (DELETE FROM elektra_log WHERE tree = $1 AND revision <= $2::bigint - ${LOGGED})
SELECT pg_notify('${CHANNEL}', $1)`;

type Fields = readonly (string | null)[];

/** Writes the rows in a transaction that stays open, with the tree locked, until the commit. */
export async function prepareWrite(
  tree: Tree,
  base: Head,
  edits: readonly KeyEdit[],
  mayRepeat = true,
): Promise<Transaction<Head>> {
  const next = { revision: base.revision + 1, stamp: randomUUID() };
  const { connection, result: isCurrent } = await tree.server.hold((held) => writeRows(tree, held, base, next, edits));
  let isOpen = true;
  const finish = async (command: "COMMIT" | "ROLLBACK"): Promise<boolean> => {
    isOpen = false;
    const isAnswered = await connection.query(command).then(
      () => true,
      () => false,
    );
    connection.release(isAnswered);
    return isAnswered;
  };
  const end = async (): Promise<void> => {
    if (isOpen) await finish("ROLLBACK");
  };
  if (!isCurrent) {
    await end();
    throw tree.failures.conflict();
  }

  return {
    end,
    async commit() {
      if ((await finish("COMMIT")) || (await wasCommitted(tree, next))) return next;
      if (mayRepeat) return (await prepareWrite(tree, base, edits, false)).commit();
      throw tree.failures.of(ErrorCode.Resource, "The commit failed twice, and nothing was written. Try again");
    },
  };
}

/** The name by which a lookup finds the session of a commit. */
function sessionOf({ stamp }: Head): string {
  return `elektra ${stamp}`;
}

/** False if the tree has moved on from `base`. */
async function writeRows(
  tree: Tree,
  connection: Connection,
  base: Head,
  next: Head,
  edits: readonly KeyEdit[],
): Promise<boolean> {
  if (base.revision === 0) await install(tree, connection);
  // The server frees the lock of a writer that has frozen, or has lost its network.
  await connection.query(`BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL elektra.writing = 'on';
    SET LOCAL application_name = '${sessionOf(next)}';
    SET LOCAL lock_timeout = ${tree.timeout};
    SET LOCAL idle_in_transaction_session_timeout = ${3 * tree.timeout}`);
  const [advanced] = await connection.query<{ version: number }>(ADVANCE, [tree.name, base.stamp, next.stamp]);
  if (!advanced) return false;
  checkVersion(tree, advanced.version);

  const puts: Fields[] = [];
  const removals: Fields[] = [];
  const names = edits.map(({ name, key }) => {
    const stored = encodeName(name, tree.parent);
    const row = key && encodeKey(key);
    if (row) puts.push([stored, row.value, row.encoding ?? null, row.meta ? JSON.stringify(row.meta) : null]);
    else removals.push([stored]);
    return stored;
  });
  for (const columns of batches(puts)) await connection.query(PUT, [tree.name, ...columns]);
  for (const columns of batches(removals)) await connection.query(REMOVE, [tree.name, ...columns]);
  await connection.query(LOG, [tree.name, next.revision, next.stamp, base.stamp, names.length > LOGGED ? null : names]);
  return true;
}

/** The rows as columns, in portions that a statement finishes well within its time limit. */
function* batches(rows: readonly Fields[]): Generator<Fields[]> {
  let batch: Fields[] = [];
  let characters = 0;
  for (const [index, row] of rows.entries()) {
    batch.push(row);
    for (const field of row) characters += field?.length ?? 0;
    if (batch.length < BATCH_ROWS && characters < BATCH_CHARACTERS && index < rows.length - 1) continue;
    const full = batch;
    yield row.map((_, column) => full.map((fields) => fields[column] ?? null));
    batch = [];
    characters = 0;
  }
}

/** Asks until the server, which may be restarting, answers. */
async function wasCommitted(tree: Tree, commit: Head): Promise<boolean> {
  const deadline = Date.now() + 3 * tree.timeout;
  for (;;) {
    const outcome = await tree.server
      .use((connection) => lookUp(tree, connection, commit))
      .catch((error: unknown) => error as Error);
    if (typeof outcome === "boolean") return outcome;
    if (!outcome) throw tree.failures.undecided(`More than ${LOGGED} commits have followed it`);
    if (Date.now() > deadline) throw tree.failures.undecided(outcome.message);
    await sleep(LOOKUP_PAUSE_MS);
  }
}

async function lookUp(tree: Tree, connection: Connection, commit: Head): Promise<boolean | undefined> {
  // The COMMIT may still be on its way. Once its session is gone and its lock is free, the outcome cannot change.
  await connection.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1", [
    sessionOf(commit),
  ]);
  const [head] = await connection.query<{ revision: string }>(
    "SELECT revision FROM elektra_trees WHERE tree = $1 FOR SHARE",
    [tree.name],
  );
  if (Number(head?.revision ?? 0) < commit.revision) return false;
  const [entry] = await connection.query<{ stamp: string }>(
    "SELECT stamp FROM elektra_log WHERE tree = $1 AND revision = $2",
    [tree.name, commit.revision],
  );
  return entry && entry.stamp === commit.stamp;
}

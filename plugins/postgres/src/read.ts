import { ErrorCode, type Key, KeySet } from "@elektra/core";
import { applyEdits, decodeKey, decodeName, type Row, type Snapshot } from "@elektra/core/backend";
import { digestOf, type Head, queryHead, readHead, STORED_VERSION, type Tree, UNWRITTEN, VERSION } from "./schema.js";
import { type Connection, stateOf } from "./server.js";

const PAGE = 10_000;

interface KeyRow extends Row {
  readonly name: string;
}

/** Gives no row unless the log continues the known revision and has the names of every commit since. */
const CHANGES = `
WITH log AS (SELECT revision, previous, names FROM elektra_log WHERE tree = $1 AND revision > $2)
SELECT head.revision, head.stamp, changed.name, kept.*
FROM elektra_trees head
CROSS JOIN (SELECT DISTINCT unnest(names) AS name FROM log) changed
LEFT JOIN LATERAL (
  SELECT true AS present, value, encoding, meta FROM elektra_keys
  WHERE tree = $1 AND digest = ${digestOf("changed.name")} LIMIT 1
) kept ON true
WHERE head.tree = $1 AND ${STORED_VERSION} = ${VERSION}
  AND (SELECT bool_or(previous = $3) AND bool_and(names IS NOT NULL) FROM log)`;

export function readTree(
  tree: Tree,
  known: Snapshot<Head> | undefined,
  isChangeExpected: boolean,
): Promise<Snapshot<Head>> {
  return tree.server.use(async (connection) => {
    // This spares a watcher the look at the head. If the server refuses, the usual way tells why.
    const expected = known && isChangeExpected && (await readChanges(tree, connection, known).catch(ignoreRefusal));
    if (expected) return expected;
    const { stamp } = await readHead(tree, connection);
    if (stamp === known?.revision.stamp) return known;
    if (stamp === UNWRITTEN.stamp) return { revision: UNWRITTEN, keys: new KeySet() };
    return (known && (await readChanges(tree, connection, known))) ?? readAll(tree, connection);
  });
}

function ignoreRefusal(error: unknown): undefined {
  if (stateOf(error) === "") throw error;
  return undefined;
}

async function readChanges(
  tree: Tree,
  connection: Connection,
  { revision, keys }: Snapshot<Head>,
): Promise<Snapshot<Head> | undefined> {
  const rows = await connection.query<KeyRow & { revision: string; stamp: string; present: true | null }>(CHANGES, [
    tree.name,
    revision.revision,
    revision.stamp,
  ]);
  const [head] = rows;
  const edits = rows.flatMap((row) => {
    const name = decodeName(row.name, tree.parent);
    return name ? { name, key: row.present ? keyOf(tree, row) : undefined } : [];
  });
  return head && { revision: { revision: Number(head.revision), stamp: head.stamp }, keys: applyEdits(keys, edits) };
}

async function readAll(tree: Tree, connection: Connection): Promise<Snapshot<Head>> {
  await connection.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  const revision = await queryHead(tree, connection);
  await connection.query(
    "DECLARE page CURSOR FOR SELECT name, value, encoding, meta FROM elektra_keys WHERE tree = $1",
    [tree.name],
  );
  const keys = new KeySet();
  let rows: KeyRow[];
  do {
    rows = await connection.query<KeyRow>(`FETCH ${PAGE} FROM page`);
    for (const row of rows) keys.append(keyOf(tree, row));
  } while (rows.length === PAGE);
  await connection.query("COMMIT");
  return { revision, keys };
}

function keyOf({ parent, failures }: Tree, row: KeyRow): Key {
  const key = decodeKey(row.name, row, parent);
  if (key) return key;
  throw failures.of(
    ErrorCode.Syntactic,
    `The row ${JSON.stringify(row.name)} of elektra_keys is not a key. Its name must be a path from the mountpoint, ` +
      "spelled as kdb ls spells it, and its meta must hold strings",
  );
}

import { KeySet } from "@elektra/core";
import { applyEdits, decodeName, type KeyEdit, type Row, type Snapshot } from "@elektra/core/backend";
import { readJournal } from "./journal.js";
import {
  type Head,
  HEAD,
  isAt,
  keyOf,
  KEYS,
  keysOf,
  LOG,
  numbered,
  parseHead,
  parseLogEntry,
  type Tree,
} from "./layout.js";
import { type Entry, within } from "./prefix.js";

const LOG_ENTRIES = 250;
const FIRST_PAGE = 128;
const NAMES_AT_ONCE = 32;
const ATTEMPTS = 5;

/** Repeats work at a past revision, if etcd has discarded that revision meanwhile. */
export async function despiteCompaction<T>(work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === ATTEMPTS || !(error as Error).message.includes("revision has been compacted")) throw error;
    }
  }
}

export function readTree(tree: Tree, known: Snapshot<Head> | undefined): Promise<Snapshot<Head>> {
  return despiteCompaction(async () => {
    const since = known && { key: LOG + numbered(known.revision.sequence + 1), end: within(LOG).end };
    const gets = [{ get: { key: HEAD } }, ...(since ? [{ get: since, limit: LOG_ENTRIES }] : [])];
    const { succeeded, revision, pages } = await (known
      ? tree.prefix.transact([isAt(known.revision)], [], gets)
      : tree.prefix.transact([], gets));
    if (known && succeeded) return known;

    const head = parseHead(tree, pages[0]?.entries[0]?.value);
    const edits = known && (await readChanges(tree, known.revision, head, pages[1]?.entries ?? [], revision));
    return { revision: head, keys: edits ? applyEdits(known.keys, edits) : await readAll(tree, head, revision) };
  });
}

/** The snapshot after the commits that a watch has brought, if they follow `known` and carry their rows. */
export function advance(tree: Tree, known: Snapshot<Head>, log: readonly Entry[]): Snapshot<Head> | undefined {
  const changes = log.length > 0 ? follow(tree, known.revision, log) : undefined;
  return changes?.large.length === 0
    ? { revision: changes.head, keys: applyEdits(known.keys, changes.edits) }
    : undefined;
}

/**
 * Where the log leads from `known`, if it has the names of every commit on the way. The names in `large` come without
 * their rows, and count as removed until those are fetched.
 */
function follow(
  tree: Tree,
  known: Head,
  log: readonly Entry[],
): { head: Head; edits: KeyEdit[]; large: string[] } | undefined {
  const rows = new Map<string, Row | null | undefined>();
  let head = known;
  for (const entry of log.map(parseLogEntry)) {
    if (entry?.previous !== head.id || !entry.names) return undefined;
    for (const [index, name] of entry.names.entries()) rows.set(name, entry.rows?.[index]);
    head = parseHead(tree, entry.head);
  }
  const edits = [...rows].flatMap(([stored, row]) => {
    const name = decodeName(stored, tree.parent);
    return name ? { name, key: row ? keyOf(tree, stored, row) : undefined } : [];
  });
  return { head, edits, large: [...rows.keys()].filter((name) => rows.get(name) === undefined) };
}

/** Undefined unless the log leads all the way to `head`. */
async function readChanges(
  tree: Tree,
  known: Head,
  head: Head,
  log: readonly Entry[],
  revision: string,
): Promise<KeyEdit[] | undefined> {
  const changes = follow(tree, known, log);
  if (!changes || changes.head.text !== head.text) return undefined;
  const { edits, large } = changes;
  // A commit with a journal has no names in the log, so the keys themselves are up to date.
  for (let at = 0; at < large.length; at += NAMES_AT_ONCE) {
    const ranges = large.slice(at, at + NAMES_AT_ONCE).map((name) => ({ key: KEYS + name, end: `${KEYS}${name}\x01` }));
    const { pages } = await tree.prefix.transact(
      [],
      ranges.map((get) => ({ get, revision })),
    );
    const entries = new Map(pages.flatMap((page) => page.entries.map(({ key, value }) => [key, value] as const)));
    for (const key of keysOf(tree, entries)) edits.push({ name: key.name, key });
  }
  return edits;
}

async function readAll(tree: Tree, head: Head, revision: string): Promise<KeySet> {
  const entries = new Map<string, Buffer>();
  for await (const page of tree.prefix.scan(within(KEYS), revision, FIRST_PAGE)) {
    for (const { key, value } of page) entries.set(key, value);
  }
  for await (const batch of readJournal(tree, head, revision)) {
    for (const { key, value } of batch) {
      if (value) entries.set(key, value);
      else entries.delete(key);
    }
  }
  return new KeySet(keysOf(tree, entries));
}

import { randomUUID } from "node:crypto";
import type { KeySet } from "@elektra/core";
import { encodeKey, encodeName, type KeyEdit, type Snapshot, type Transaction } from "@elektra/core/backend";
import type { Doubt } from "./cluster.js";
import {
  firstBatchOf,
  fold,
  inBatches,
  journalOf,
  operationOf,
  readJournal,
  rivalsOf,
  stage,
  type Write,
} from "./journal.js";
import {
  entriesOf,
  type Head,
  HEAD,
  headOf,
  isAt,
  LOG,
  type LogEntry,
  numbered,
  parseHead,
  parseLogEntry,
  type Tree,
  type WrittenHead,
} from "./layout.js";
import type { Operation } from "./prefix.js";
import { despiteCompaction } from "./read.js";

/** The log keeps this many commits, each in at most this many characters. */
const LOGGED = 1000;
const LOG_CHARACTERS = 8192;

export async function prepareWrite(
  tree: Tree,
  { revision: base, keys }: Snapshot<Head>,
  edits: readonly KeyEdit[],
): Promise<Transaction<Head>> {
  const next = headOf(base.sequence + 1, randomUUID());
  const batches = inBatches(writesOf(tree, keys, edits));
  const isJournaled = batches.length > 1;
  const checked = await despiteCompaction(() => settle(tree, base));

  // Should this fail, or the process die before it, the next commit clears what is left.
  const discard = (): Promise<unknown> => tree.prefix.transact([], [{ remove: journalOf(next) }]);
  try {
    if (isJournaled && !(await stage(tree, base, next, batches))) throw tree.failures.conflict();
  } catch (error) {
    await discard().catch(() => undefined);
    throw error;
  }

  const operations: Operation[] = [
    { put: HEAD, value: Buffer.from(next.text) },
    { put: LOG + numbered(next.sequence), value: logEntry(tree, base, next, isJournaled ? undefined : edits) },
    ...(next.sequence > LOGGED ? [{ remove: { key: LOG + numbered(next.sequence - LOGGED) } }] : []),
    ...rivalsOf(next).map((remove) => ({ remove })),
    ...(isJournaled ? [] : batches.flat().map(operationOf)),
  ];
  let state: "staged" | "sent" | "committed" = "staged";
  return {
    async commit() {
      state = "sent";
      if (!(await swap(tree, base, next, operations, checked))) throw tree.failures.conflict();
      state = "committed";
      return next;
    },
    // A commit that was sent may yet arrive, and then needs its journal.
    async end() {
      if (isJournaled && state === "staged") await discard();
      if (isJournaled && state === "committed") await fold(tree, next, batches);
    },
  };
}

function writesOf({ parent }: Tree, stored: KeySet, edits: readonly KeyEdit[]): Write[] {
  return edits.flatMap(({ name, key }) => {
    const path = encodeName(name, parent);
    const before = stored.lookup(name);
    const entries = key ? entriesOf(path, key) : [];
    const surplus = before ? entriesOf(path, before).slice(entries.length) : [];
    return [...entries, ...surplus.map((entry) => ({ key: entry.key, value: undefined }))];
  });
}

function logEntry({ parent }: Tree, base: Head, next: WrittenHead, edits: readonly KeyEdit[] | undefined): Buffer {
  const link = { head: next.text, previous: base.id };
  const names = edits?.map(({ name }) => encodeName(name, parent));
  const rows = edits?.map(({ key }) => (key ? encodeKey(key) : null));
  const fullest = (
    [
      { ...link, names, rows },
      { ...link, names },
    ] satisfies LogEntry[]
  )
    .map((entry) => JSON.stringify(entry))
    .find((text) => text.length <= LOG_CHARACTERS);
  return Buffer.from(fullest ?? JSON.stringify(link));
}

/** Checks that `base` is current, and folds its journal if its writer has not. Returns the revision of the check. */
async function settle(tree: Tree, base: Head): Promise<string> {
  const { succeeded, revision, pages } = await tree.prefix.transact(
    [isAt(base)],
    [{ get: { key: firstBatchOf(base) }, keysOnly: true }],
    [{ get: { key: HEAD } }],
  );
  const [found] = pages[0]?.entries ?? [];
  if (!succeeded) {
    // A newer layout is refused as that.
    parseHead(tree, found?.value);
    throw tree.failures.conflict();
  }
  if (found) await fold(tree, base, readJournal(tree, base, revision));
  return revision;
}

/**
 * Whether the commit took effect. One that goes unanswered is sent again: of all its copies, also those that are still
 * on their way, only the first to arrive can find the old head. The others learn from the log whose commit followed it.
 */
async function swap(
  tree: Tree,
  base: Head,
  next: Head,
  operations: readonly Operation[],
  checked: string,
): Promise<boolean> {
  const doubt: Doubt = { isRaised: false };
  try {
    const lookUp = [{ get: { key: LOG + numbered(next.sequence) } }];
    const { succeeded, pages } = await tree.prefix.transact([isAt(base)], operations, lookUp, doubt);
    if (succeeded || !doubt.isRaised) return succeeded;
    const [entry] = pages[0]?.entries ?? [];
    if (entry) return parseLogEntry(entry)?.head === next.text;
    const successor = await tree.prefix.nextValue(HEAD, checked);
    if (successor) return successor.toString() === next.text;
  } catch (error) {
    throw doubt.isRaised ? tree.failures.undecided((error as Error).message) : error;
  }
  throw tree.failures.undecided(`More than ${LOGGED} commits and a compaction have followed it`);
}

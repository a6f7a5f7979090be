import { foreign, type Head, isAt, numbered, type Tree } from "./layout.js";
import { parseJson } from "./member.js";
import { type Operation, type Range, within } from "./prefix.js";

// A set that is too large for one transaction is first stored as a journal, batch by batch, where no reader looks.
// The commit names it in the head. From then on readers lay it over the keys, until someone has folded it into them.

/** etcd allows 128 operations and 1.5 MiB. A commit adds a few, and a journal's base64 adds a third. */
const BATCH_WRITES = 120;
const BATCH_BYTES = 900 << 10;
const OVERHEAD_BYTES = 64;

/** An etcd key with its new value, or without one for a removal. */
export interface Write {
  readonly key: string;
  readonly value: Buffer | undefined;
}

export function inBatches(writes: readonly Write[]): Write[][] {
  const batches: Write[][] = [];
  let bytes = 0;
  for (const write of writes) {
    const size = Buffer.byteLength(JSON.stringify(write.key)) + (write.value?.length ?? 0) + OVERHEAD_BYTES;
    const last = batches.at(-1);
    if (last && last.length < BATCH_WRITES && (bytes += size) <= BATCH_BYTES) last.push(write);
    else {
      batches.push([write]);
      bytes = size;
    }
  }
  return batches;
}

export function operationOf({ key, value }: Write): Operation {
  return value ? { put: key, value } : { remove: { key } };
}

function folderOf({ sequence, id }: Head): string {
  return `@journal/${numbered(sequence)}/${id}/`;
}

/** It exists for as long as the whole journal does, because a journal is removed in one step. */
export function firstBatchOf(head: Head): string {
  return folderOf(head) + numbered(0);
}

export function journalOf(head: Head): Required<Range> {
  return within(folderOf(head));
}

/** The journals of all other writers that wanted this sequence number: they were killed, or will meet a conflict. */
export function rivalsOf(head: Head): Range[] {
  const all = within(`@journal/${numbered(head.sequence)}/`);
  const own = journalOf(head);
  return [
    { key: all.key, end: own.key },
    { key: own.end, end: all.end },
  ];
}

/** False if someone else has committed since `base`. That commit has removed the batches so far, and no more get in. */
export async function stage(tree: Tree, base: Head, next: Head, batches: readonly Write[][]): Promise<boolean> {
  for (const [index, batch] of batches.entries()) {
    const value = Buffer.from(JSON.stringify(batch.map((write) => [write.key, write.value?.toString("base64")])));
    const { succeeded } = await tree.prefix.transact([isAt(base)], [{ put: folderOf(next) + numbered(index), value }]);
    if (!succeeded) return false;
  }
  return true;
}

export async function* readJournal(tree: Tree, head: Head, revision: string): AsyncGenerator<Write[]> {
  for await (const entries of tree.prefix.scan(journalOf(head), revision, 4)) {
    for (const entry of entries) {
      const pairs = parseJson(entry.value.toString()) as [string, string | null][] | undefined;
      if (!Array.isArray(pairs)) throw foreign(tree, entry.key);
      yield pairs.map(([key, value]) => ({ key, value: value === null ? undefined : Buffer.from(value, "base64") }));
    }
  }
}

/** Any number of writers may do this at once. It stops if the head has moved on, which takes a finished fold. */
export async function fold(tree: Tree, head: Head, batches: AsyncIterable<Write[]> | Iterable<Write[]>): Promise<void> {
  for await (const batch of batches) {
    const conditions = [isAt(head), { key: firstBatchOf(head), is: true as const }];
    if (!(await tree.prefix.transact(conditions, batch.map(operationOf))).succeeded) return;
  }
  await tree.prefix.transact([isAt(head)], [{ remove: journalOf(head) }]);
}

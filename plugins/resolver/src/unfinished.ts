import { ConflictError } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";
import { isLiveClaim } from "./claim.js";
import { codeOf, ioError } from "./failures.js";
import { HeldFile } from "./held-file.js";
import {
  entriesOf,
  isLeftBy,
  isUnfinished,
  journalFolders,
  ownUid,
  readJournals,
  readUndo,
  statOf,
} from "./journal.js";
import { targetOf } from "./links.js";
import { tryLockFile } from "./lock.js";
import { spareRoot } from "./places.js";
import { recover, type Recovery } from "./recovery.js";
import { isStill, readRevision, type Revision } from "./revision.js";

const PATIENCE_MS = 10_000;

/** Recovers a file if a dead writer of this user has left something. Returns the other files of that writer's set. */
async function tidy(target: string, recovery: Recovery): Promise<string[]> {
  const folders = journalFolders(target, recovery.spare);
  const entries = folders.flatMap(entriesOf);
  const isOwn = (path: string): boolean => (statOf(path) || undefined)?.uid === ownUid();
  if (entries.some(isLiveClaim) || !(entries.length > 0 ? entries : folders).some(isOwn)) return [];
  const lock = tryLockFile(target);
  if (!lock) return [];
  const file = new HeldFile(target, lock, 0o600);
  try {
    file.read();
    return await recover(file, recovery, false);
  } finally {
    file.release();
  }
}

/** A reader needs no recovery to see the right content, so one that fails is no error. */
async function tidySet(target: string, recovery: Recovery): Promise<void> {
  const attempt = (file: string): Promise<string[]> =>
    tidy(file, recovery).catch((error: unknown) => {
      if (!["EACCES", "EPERM", "EROFS", "ENOENT"].includes(codeOf(error)))
        recovery.warn(ioError("restore", file, error));
      return [];
    });
  const members = await attempt(target);
  // The first round puts the files back, after which the second can remove their journals.
  for (const member of [...members.filter((other) => other !== target), ...members]) await attempt(member);
}

/** The committed content of a file that a write is under way on, or was. Undefined if there is no trace of one. */
export async function readUnfinished(
  file: string,
  absent: readonly string[],
  { paths, warn }: PluginContext,
): Promise<Revision | undefined> {
  const target = targetOf(file);
  const spare = spareRoot(paths);
  if (journalFolders(target, spare).length === 0) return undefined;
  await tidySet(target, { spare, warn });
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline;) {
    const revision = readRevision(file, undefined, absent);
    const saved = readJournals(target, journalFolders(target, spare))
      .filter(isUnfinished)
      .map(readUndo)
      .find((undo) => undo && isLeftBy(undo, revision.content, revision.inode));
    if (isStill(revision, absent)) return saved ? { file, content: saved.old } : revision;
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  throw new ConflictError("The file keeps changing while it is read. Try again", { module: "resolver", file });
}

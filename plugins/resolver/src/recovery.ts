import { basename, dirname } from "node:path";
import type { ElektraError } from "@elektra/core";
import { remove, syncFolderOf } from "./durable.js";
import { resourceError, unless } from "./failures.js";
import type { HeldFile } from "./held-file.js";
import {
  companion,
  entriesOf,
  isLeftBy,
  isUnfinished,
  type Journal,
  journalFolders,
  ownUid,
  readJournals,
  readUndo,
  statOf,
} from "./journal.js";
import { removeSpareFolder } from "./journal-writer.js";
import { inodeOf } from "./revision.js";

export interface Recovery {
  readonly spare: string | undefined;
  readonly warn: (warning: ElektraError) => void;
}

async function undo(file: HeldFile, journal: Journal, warn: Recovery["warn"]): Promise<void> {
  const saved = isUnfinished(journal) ? readUndo(journal) : undefined;
  if (!saved || file.has(saved.old)) return;
  const { current } = file;
  if (isLeftBy(saved, current?.content, current && inodeOf(current.fd))) {
    file.mode = saved.mode;
    await file.replace(saved.old);
    return;
  }
  const reason = "A write was interrupted and is undone, except in this file, which has been changed since. Check it";
  warn(resourceError(reason, file.target));
}

/**
 * Puts a file back if an interrupted set has changed it, and clears that set's leftovers. We hold the lock, so whoever
 * wrote a journal here has died or given up. Another user's journal is followed only `forWriting` this very file.
 * Returns the other files of our own sets.
 */
export async function recover(file: HeldFile, { spare, warn }: Recovery, forWriting: boolean): Promise<string[]> {
  const folders = journalFolders(file.target, spare);
  const journals = readJournals(file.target, folders).filter(({ uid }) => forWriting || uid === ownUid());
  for (const journal of journals) {
    await undo(file, journal, warn);
    remove(companion(journal.journal, "undo"));
    await syncFolderOf(journal.journal);
    // Without this journal the set would count, so it stays until all other files are back too.
    const isNeeded =
      isUnfinished(journal) && journal.members.some((member) => statOf(companion(member.journal, "undo")) !== false);
    if (!isNeeded) remove(journal.journal);
  }
  for (const path of folders.flatMap(entriesOf)) {
    const [, kind, id = ""] = /^(part|settled|undo)-(.*)$/.exec(basename(path)) ?? [];
    if (kind === undefined || (kind === "undo" && statOf(`${dirname(path)}/journal-${id}`) !== false)) continue;
    unless(["EPERM", "EACCES"], () => {
      remove(path);
    });
  }
  for (const folder of folders) removeSpareFolder(folder, file.target);
  return journals.filter(({ uid }) => uid === ownUid()).flatMap(({ members }) => members.map(({ target }) => target));
}

import { fchmodSync, fchownSync, fstatSync, mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { Draft } from "./draft.js";
import { remove, removeIfEmpty, syncFolderOf } from "./durable.js";
import { resourceError, unless } from "./failures.js";
import type { HeldFile } from "./held-file.js";
import { companion, type Header, JOURNAL_VERSION, type Member, type UndoHeader } from "./journal.js";
import { lockFolder, spareFolder, uniqueSuffix } from "./places.js";
import { inodeOf } from "./revision.js";

/** Nobody sees a part of it, or sees it before it has its permissions. */
async function publish(
  path: string,
  journal: string,
  content: Uint8Array,
  permit: (draft: Draft) => void,
): Promise<void> {
  const draft = new Draft(companion(journal, "part"), 0o600);
  try {
    permit(draft);
    await draft.write(content);
    renameSync(draft.path, path);
  } finally {
    draft.close();
  }
  await syncFolderOf(path);
}

export function removeSpareFolder(folder: string, target: string): void {
  if (folder === lockFolder(target)) return;
  removeIfEmpty(folder);
  removeIfEmpty(dirname(folder));
}

/** The journals of one set, from before its first file is changed until its outcome is settled. */
export class JournalWriter {
  readonly #members = new Map<HeldFile, Member>();
  readonly #saved = new Set<HeldFile>();
  #isSettled = false;

  constructor(files: readonly HeldFile[], spare: string | undefined) {
    const name = `journal-${uniqueSuffix()}`;
    for (const file of files) {
      const { target, lock } = file;
      const folder = lock.hasFolder ? lockFolder(target) : spare && spareFolder(spare, target);
      if (!folder)
        throw resourceError("There is no place for a journal. Make its folder writable, or set HOME", target);
      this.#members.set(file, { target, journal: join(folder, name) });
    }
  }

  /** From now on, readers and recovery take the set for unfinished. */
  async open(): Promise<void> {
    const header: Header = { version: JOURNAL_VERSION, members: [...this.#members.values()] };
    for (const [{ lock }, { journal }] of this.#members) {
      if (!lock.hasFolder) mkdirSync(dirname(journal), { recursive: true, mode: 0o700 });
      await publish(journal, journal, Buffer.from(JSON.stringify(header)), ({ fd }) => {
        // Its group shows readers that we are one of those who may write the file.
        unless(["EPERM", "EINVAL", "ENOTSUP"], () => {
          if (lock.fd !== undefined) fchownSync(fd, -1, fstatSync(lock.fd).gid);
        });
        unless(["EPERM", "ENOTSUP"], () => {
          fchmodSync(fd, 0o644);
        });
      });
      await syncFolderOf(dirname(journal));
    }
  }

  /** Keeps what a file holds, and what it is about to. Only those may read that who may read the file. */
  async save(file: HeldFile, fresh: Uint8Array | undefined, draft: Draft | undefined): Promise<void> {
    if (this.#saved.has(file)) return;
    const { journal } = this.#members.get(file) as Member;
    const { fd, content: old } = file.current ?? {};
    const header: UndoHeader = {
      oldSize: old?.length ?? null,
      newSize: fresh?.length ?? null,
      oldInode: fd === undefined ? undefined : inodeOf(fd),
      newInode: draft && inodeOf(draft.fd),
    };
    const content = Buffer.concat([
      Buffer.from(`${JSON.stringify(header)}\n`),
      ...[old, fresh].filter((bytes) => !!bytes),
    ]);
    await publish(companion(journal, "undo"), journal, content, (copy) => {
      copy.shareLike(fd ?? (draft as Draft).fd);
    });
    this.#saved.add(file);
  }

  /** The one step that makes the set count, for all of its files. Until the journals are removed it can be taken back. */
  async settle(isSettled: boolean): Promise<void> {
    if (isSettled === this.#isSettled) return;
    const [{ journal }] = [...this.#members.values()] as [Member];
    const settled = companion(journal, "settled");
    renameSync(isSettled ? journal : settled, isSettled ? settled : journal);
    this.#isSettled = isSettled;
    await syncFolderOf(journal);
  }

  /** For when all files are new and the set is settled, or all are old. */
  remove(): void {
    for (const { journal, target } of this.#members.values()) {
      for (const path of [journal, ...(["undo", "settled", "part"] as const).map((kind) => companion(journal, kind))])
        remove(path);
      removeSpareFolder(dirname(journal), target);
    }
  }
}

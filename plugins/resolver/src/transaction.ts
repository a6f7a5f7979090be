import { fstatSync, linkSync, lstatSync, mkdirSync, renameSync, type Stats, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { Draft } from "./draft.js";
import { syncFolderOf } from "./durable.js";
import { codeOf, movedOn, unless } from "./failures.js";
import { overwrite } from "./in-place.js";
import { linkChain, sibling, uniqueSuffix } from "./links.js";
import type { Place } from "./locate.js";
import { isAt, type LockedFile, lockFile } from "./lock.js";
import { readContent, sameContent, stampOf } from "./revision.js";

/** The file as it is now, under our lock. */
interface Current {
  readonly fd: number;
  readonly content: Uint8Array;
  readonly stats: Stats;
}

/** One change of one file, from taking the lock to giving it up. Until then it can be rolled back. */
export class Transaction {
  readonly #place: Place;
  readonly #target: string;
  readonly #original: Uint8Array | undefined;
  readonly #drafts: Draft[] = [];
  #hasBegun = false;
  #lock: LockedFile | undefined;
  #current: Current | undefined;
  #staged: { content: Uint8Array; draft: Draft | undefined } | undefined;

  /** `original` is the content that the change was made against. */
  constructor(place: Place, original: Uint8Array | undefined) {
    this.#place = place;
    this.#target = linkChain(place.file).at(-1) as string;
    this.#original = original;
  }

  /** Takes the lock, and throws a conflict unless the file still has its original content. */
  async begin(): Promise<void> {
    this.#lock = await lockFile(this.#target);
    if (this.#lock) {
      const { fd } = this.#lock;
      const stats = fstatSync(fd);
      this.#current = { fd, stats, content: readContent(fd, stats, this.#place.file) };
    }
    if (!sameContent(this.#current?.content, this.#original)) throw movedOn(this.#place.file);
    this.#hasBegun = true;
  }

  /** Whether the file may go when it has nothing left to hold: nobody has linked it or given it to another user. */
  get isDisposable(): boolean {
    const stats = this.#current?.stats;
    if (!stats) return true;
    const isOwn = stats.nlink === 1 && stats.uid === (process.geteuid?.() ?? stats.uid);
    return this.#place.managed && isOwn && !lstatSync(this.#place.file).isSymbolicLink();
  }

  /** Puts the content on disk beside the file. Undefined stands for no file. */
  async stage(content: Uint8Array | undefined): Promise<void> {
    if (!content || this.#staged?.content === content || sameContent(content, this.#current?.content)) return;
    this.#staged?.draft?.unlink();
    const draft = this.#current ? this.#draftLike(this.#current) : this.#draftNew();
    await draft?.write(content);
    this.#staged = { content, draft };
  }

  /** Makes the content the file's. Undefined removes the file. */
  async commit(content: Uint8Array | undefined): Promise<void> {
    const current = this.#current;
    if (sameContent(content, current?.content)) return;
    await this.stage(content);
    const draft = this.#staged?.draft;
    this.#staged = undefined;
    // Editors take no lock, so look once more, as late as possible.
    if (current && !(isAt(current.fd, this.#target) && stampOf(fstatSync(current.fd)) === stampOf(current.stats))) {
      throw movedOn(this.#place.file);
    }
    if (!content) {
      unlinkSync(this.#target);
      this.#current = undefined;
    } else if (!current) await this.#create(draft as Draft, content);
    else if (draft && this.#rename(draft)) this.#settle(draft.fd, content);
    else {
      await overwrite(current.fd, this.#target, current.content, content);
      this.#settle(current.fd, content);
    }
    await syncFolderOf(this.#target);
  }

  /** Puts the original content back, if a commit has replaced it. */
  async rollback(): Promise<void> {
    if (this.#hasBegun) await this.commit(this.#original);
  }

  /** Removes what was staged and not committed, and lets other writers in. */
  end(): void {
    try {
      for (const draft of this.#drafts) if (draft.path !== this.#target) draft.unlink();
    } finally {
      // The claim goes before the lock on the new file does, because a claim without that lock counts as dead.
      this.#lock?.release();
      for (const draft of this.#drafts) draft.close();
    }
  }

  #settle(fd: number, content: Uint8Array): void {
    this.#current = { fd, content, stats: fstatSync(fd) };
  }

  /** Undefined if no new file can stand in for the old one. */
  #draftLike({ fd, stats }: Current): Draft | undefined {
    if (stats.nlink > 1) return undefined;
    const draft = unless(["EACCES", "EPERM", "EROFS"], () => this.#draft(0o600));
    return draft?.imitate(fd) ? draft : undefined;
  }

  #draftNew(): Draft {
    const { mode } = this.#place;
    mkdirSync(dirname(this.#target), { recursive: true, mode: mode | ((mode & 0o444) >> 2) });
    const draft = this.#draft(mode);
    // A file that this transaction removed comes back as it was.
    if (this.#lock) draft.imitate(this.#lock.fd);
    return draft;
  }

  #draft(mode: number): Draft {
    const draft = new Draft(sibling(this.#target, `new-${uniqueSuffix()}`), mode);
    this.#drafts.push(draft);
    return draft;
  }

  /** False for a file that is mounted over its name, as containers do. */
  #rename(draft: Draft): boolean {
    const renamed = unless(["EBUSY", "EXDEV", "EPERM"], () => {
      renameSync(draft.path, this.#target);
      return true;
    });
    return renamed ?? false;
  }

  /** A file that does not exist cannot be locked. Unlike a rename, a link fails if someone else has made it. */
  async #create(draft: Draft, content: Uint8Array): Promise<void> {
    try {
      const linked = unless(["EPERM", "ENOTSUP", "ENOSYS"], () => {
        linkSync(draft.path, this.#target);
        return true;
      });
      draft.unlink();
      if (linked) {
        this.#settle(draft.fd, content);
        return;
      }
      // This file system has no links.
      const file = new Draft(this.#target, this.#place.mode);
      this.#drafts.push(file);
      await file.write(content).catch((error: unknown) => {
        file.unlink();
        throw error;
      });
      this.#settle(file.fd, content);
    } catch (error) {
      throw codeOf(error) === "EEXIST" ? movedOn(this.#place.file) : error;
    }
  }
}

import { fstatSync, linkSync, lstatSync, renameSync, type Stats, unlinkSync } from "node:fs";
import { Draft } from "./draft.js";
import { remove, syncFolderOf, writeDurably } from "./durable.js";
import { codeOf, movedOn, unless } from "./failures.js";
import { isAt, type Lock } from "./lock.js";
import { sibling, uniqueSuffix } from "./places.js";
import { readContent, sameContent, stampOf } from "./revision.js";

/** The file as it is now, under our lock. */
export interface Current {
  readonly fd: number;
  /** Both are unknown while it is being changed, and after that has failed. */
  readonly content?: Uint8Array;
  readonly stats?: Stats;
}

/** Called before the file is changed: with the draft that will replace it, and again before a write in place. */
export type Safeguard = (change: { readonly draft: Draft | undefined; readonly isInPlace: boolean }) => Promise<void>;

/** A file whose lock we hold, and the ways to change it. */
export class HeldFile {
  readonly target: string;
  readonly lock: Lock;
  /** That of a new file, before the umask. */
  mode: number;
  current: Current | undefined;
  readonly #drafts: Draft[] = [];
  #isCleared = false;
  #staged: { content: Uint8Array; draft: Draft | undefined } | undefined;

  constructor(target: string, lock: Lock, mode: number) {
    this.target = target;
    this.lock = lock;
    this.mode = mode;
  }

  read(): void {
    // What a killed writer left may be a second name of the file.
    this.#clearDraft();
    this.#isCleared = true;
    const { fd } = this.lock;
    if (fd === undefined) return;
    const stats = fstatSync(fd);
    this.current = { fd, stats, content: readContent(fd, stats, this.target) };
  }

  has(content: Uint8Array | undefined): boolean {
    return this.current ? content !== undefined && sameContent(content, this.current.content) : !content;
  }

  /** Puts the content on disk beside the file. Undefined stands for no file. */
  async stage(content: Uint8Array | undefined): Promise<void> {
    if (!content || this.#staged?.content === content || this.has(content)) return;
    this.#staged = undefined;
    const draft = this.current ? this.#draftLike(this.current) : this.#draftNew();
    await draft?.write(content);
    this.#staged = { content, draft };
  }

  /** Makes the content the file's. Undefined removes the file. */
  async replace(content: Uint8Array | undefined, safeguard?: Safeguard): Promise<void> {
    if (this.has(content)) return;
    await this.stage(content);
    const { current } = this;
    const draft = content && this.#staged?.draft;
    this.#staged = undefined;
    await safeguard?.({ draft, isInPlace: false });
    this.#assertUntouched();
    if (!content) {
      unlinkSync(this.target);
      this.current = undefined;
    } else if (!current) this.#create(draft as Draft, content);
    else if (draft && this.#rename(draft)) this.#note(draft.fd, content);
    else {
      await safeguard?.({ draft, isInPlace: true });
      this.#assertUntouched();
      this.current = { fd: current.fd };
      await writeDurably(current.fd, content);
      this.#note(current.fd, content);
    }
    await syncFolderOf(this.target);
  }

  /** Removes what was staged and not committed, and lets other writers in. */
  release(): void {
    let isClean = false;
    try {
      for (const { path } of this.#drafts) remove(path);
      isClean = this.#isCleared;
    } finally {
      try {
        // The claim goes before the lock on the new file does, because a claim without that lock counts as dead.
        this.lock.release(isClean);
      } finally {
        for (const draft of this.#drafts) draft.close();
      }
    }
  }

  /** Editors take no lock, so look once more, as late as possible. */
  #assertUntouched(): void {
    const { current, target } = this;
    if (!current) return;
    const isSame = !current.stats || stampOf(fstatSync(current.fd)) === stampOf(current.stats);
    if (!isSame || !isAt(current.fd, target)) throw movedOn(target);
  }

  /** The change is noted first, so that a rollback knows of it even if the rest fails. */
  #note(fd: number, content: Uint8Array): void {
    this.current = { fd };
    this.current = { fd, content, stats: fstatSync(fd) };
  }

  /** Undefined if no new file can stand in for the old one. */
  #draftLike({ fd }: Current): Draft | undefined {
    if (fstatSync(fd).nlink > 1) return undefined;
    const draft = unless(["EACCES", "EPERM", "EROFS"], () => this.#draft(0o600));
    return draft?.imitate(fd) ? draft : undefined;
  }

  #draftNew(): Draft {
    const draft = this.#draft(this.mode);
    // A file that this set has removed comes back as it was.
    if (this.lock.fd !== undefined) draft.imitate(this.lock.fd);
    return draft;
  }

  #clearDraft(): void {
    unless(["EPERM", "EACCES", "EROFS"], () => {
      remove(sibling(this.target, "new"));
    });
  }

  /** Its usual name lets the next holder of the lock clear it away, but in a sticky folder another user may have that. */
  #draft(mode: number): Draft {
    this.#clearDraft();
    const draft =
      unless(["EEXIST"], () => new Draft(sibling(this.target, "new"), mode)) ??
      new Draft(sibling(this.target, `new-${uniqueSuffix()}`), mode);
    this.#drafts.push(draft);
    return draft;
  }

  /** False for a file that is mounted over its name, as containers do. */
  #rename(draft: Draft): boolean {
    const renamed = unless(["EBUSY", "EXDEV", "EPERM"], () => {
      renameSync(draft.path, this.target);
      return true;
    });
    return renamed ?? false;
  }

  /** Unlike a rename, a link fails if a program that takes no claim has made the file. */
  #create(draft: Draft, content: Uint8Array): void {
    try {
      const linked = unless(["EPERM", "ENOTSUP", "ENOSYS"], () => {
        linkSync(draft.path, this.target);
        return true;
      });
      if (linked) {
        this.#note(draft.fd, content);
        remove(draft.path);
      } else if (lstatSync(this.target, { throwIfNoEntry: false })) throw movedOn(this.target);
      // This file system has no links.
      else renameSync(draft.path, this.target);
      this.#note(draft.fd, content);
    } catch (error) {
      throw codeOf(error) === "EEXIST" ? movedOn(this.target) : error;
    }
  }
}

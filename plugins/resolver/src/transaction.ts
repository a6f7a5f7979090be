import { lstatSync, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { ConflictError } from "@elektra/core";
import { removeIfEmpty, syncFolderOf } from "./durable.js";
import { movedOn, resourceError } from "./failures.js";
import { HeldFile } from "./held-file.js";
import { ownUid } from "./journal.js";
import { JournalWriter } from "./journal-writer.js";
import { targetOf } from "./links.js";
import type { Place } from "./locate.js";
import { lockFile } from "./lock.js";
import { recover, type Recovery } from "./recovery.js";
import { readRevision, sameContent, stampOf } from "./revision.js";

const groups = new WeakMap<object, Group>();

/** The files of one set. They change together, or not at all. */
class Group {
  /** With the content that each had. */
  readonly files = new Map<HeldFile, Uint8Array | undefined>();
  readonly #spare: string | undefined;
  readonly #committed = new Set<HeldFile>();
  #journal: JournalWriter | undefined;
  #isOver = false;

  constructor(spare: string | undefined) {
    this.#spare = spare;
  }

  /** A single rename is atomic by itself. Anything else needs a journal. */
  async commit(file: HeldFile, content: Uint8Array | undefined): Promise<void> {
    await file.replace(content, async ({ draft, isInPlace }) => {
      if (this.files.size === 1 && !isInPlace) return;
      if (!this.#journal) await (this.#journal = new JournalWriter([...this.files.keys()], this.#spare)).open();
      await this.#journal.save(file, content, draft);
    });
    if (this.#committed.add(file).size === this.files.size) await this.#journal?.settle(true);
  }

  /** Called for each file before its lock goes. The first call does the work, while all locks are still held. */
  async finish(): Promise<void> {
    if (this.#isOver) return;
    this.#isOver = true;
    await this.#journal?.settle(true);
    this.#journal?.remove();
  }

  /** As `finish`. If a file cannot be put back, the journals stay, and readers see the old content through them. */
  async rollBack(): Promise<void> {
    if (this.#isOver) return;
    this.#isOver = true;
    await this.#journal?.settle(false).catch((cause: unknown) => {
      const [{ target }] = [...this.files.keys()] as [HeldFile];
      throw resourceError(
        "The set may have been stored, since it could not be taken back. Read the keys again",
        target,
        cause,
      );
    });
    const conflicts: ConflictError[] = [];
    for (const [file, original] of this.files) {
      await file.replace(original).catch((error: unknown) => {
        if (!(error instanceof ConflictError)) throw error;
        conflicts.push(error);
      });
    }
    this.#journal?.remove();
    if (conflicts[0]) throw conflicts[0];
  }
}

/** One file's part in a set, from taking its lock to giving that up. */
export class Transaction {
  readonly #place: Place;
  readonly #recovery: Recovery;
  readonly #group: Group;
  #file: HeldFile | undefined;
  /** The folders that were made for a new file, the deepest first. */
  readonly #madeFolders: string[] = [];

  constructor(place: Place, operation: object, recovery: Recovery) {
    this.#place = place;
    this.#recovery = recovery;
    this.#group = groups.get(operation) ?? new Group(recovery.spare);
    groups.set(operation, this.#group);
  }

  /** Takes the lock, and throws a conflict unless the file has the content that the change was made against. */
  async begin(original: Uint8Array | undefined): Promise<void> {
    const { file: path, mode } = this.#place;
    this.#makeFolderOf(targetOf(path));
    // Only now are all links on the way known.
    const target = targetOf(path);
    const stamp = (): string => {
      const stats = statSync(target, { throwIfNoEntry: false });
      return stats ? stampOf(stats) : "";
    };
    let seen: string | undefined;
    const lock = await lockFile(target, () => {
      // To wait on with keys that are out of date would leave every turn to the writer who had the last.
      const [before, now] = [seen, (seen = stamp())];
      if (before !== undefined && before !== now && !sameContent(readRevision(target, undefined, []).content, original))
        throw movedOn(path);
      // Its folder may go with another writer that has made it.
      this.#makeFolderOf(target);
    });
    const file = (this.#file = new HeldFile(target, lock, mode));
    file.read();
    await recover(file, this.#recovery, true);
    file.mode = mode;
    if (!file.has(original)) throw movedOn(path);
    for (const folder of this.#madeFolders) await syncFolderOf(folder);
    this.#group.files.set(file, original);
  }

  /** Whether the file may go when it has nothing left to hold: nobody has linked it or given it to another user. */
  get isDisposable(): boolean {
    const stats = this.#file?.current?.stats;
    if (!stats) return true;
    const isOwn = stats.nlink === 1 && stats.uid === ownUid();
    return this.#place.managed && isOwn && !lstatSync(this.#place.file).isSymbolicLink();
  }

  /** Puts the content on disk beside the file. Undefined stands for no file. */
  stage(content: Uint8Array | undefined): Promise<void> {
    return (this.#file as HeldFile).stage(content);
  }

  commit(content: Uint8Array | undefined): Promise<void> {
    return this.#group.commit(this.#file as HeldFile, content);
  }

  /** Lets other writers in. */
  async end(outcome: "commit" | "rollback"): Promise<void> {
    const failures: unknown[] = [];
    // One that could not begin has no say, since the set may try it again.
    if (this.#file && this.#group.files.has(this.#file))
      await (outcome === "commit" ? this.#group.finish() : this.#group.rollBack()).catch((error: unknown) =>
        failures.push(error),
      );
    try {
      this.#file?.release();
      this.#file = undefined;
      for (const folder of this.#madeFolders) removeIfEmpty(folder);
    } catch (error) {
      failures.push(error);
    }
    if (failures.length > 0) throw failures[0];
  }

  #makeFolderOf(target: string): void {
    const { mode } = this.#place;
    if (statSync(dirname(target), { throwIfNoEntry: false })) return;
    const first = mkdirSync(dirname(target), { recursive: true, mode: mode | ((mode & 0o444) >> 2) });
    for (let folder = dirname(target); first !== undefined && folder.length >= first.length; folder = dirname(folder))
      this.#madeFolders.push(folder);
  }
}

import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  type Stats,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf, resourceError, unless } from "./failures.js";
import { isFolder, lockFolder, spareFolder } from "./places.js";
import { sameContent } from "./revision.js";

// Reads the journals of a set that changes several files, or one in place. decisions/journal.md has the protocol.

export const JOURNAL_VERSION = 1;

/** One file of a set, and where its journal is. */
export interface Member {
  readonly target: string;
  readonly journal: string;
}

/** The content of `journal-ID`. Everyone who can see the file may read it. */
export interface Header {
  readonly version: number;
  readonly members: readonly Member[];
}

export interface Journal extends Member {
  readonly members: readonly Member[];
  readonly uid: number;
}

/** The first line of `undo-ID`. The old and then the new content follow. A size of null stands for no file. */
export interface UndoHeader {
  readonly oldSize: number | null;
  readonly newSize: number | null;
  /** Of the old file, which may be written in place, and of the draft that may replace it. */
  readonly oldInode?: string;
  readonly newInode?: string;
}

export interface Undo extends UndoHeader {
  readonly old: Uint8Array | undefined;
  readonly fresh: Uint8Array | undefined;
  readonly mode: number;
}

export function companion(journal: string, kind: "undo" | "settled" | "part"): string {
  return join(dirname(journal), basename(journal).replace(/^journal/, kind));
}

export function ownUid(): number {
  return process.geteuid?.() ?? 0;
}

/** The folders that exist, of those that may have a file's journals. */
export function journalFolders(target: string, spare: string | undefined): string[] {
  return [lockFolder(target), ...(spare === undefined ? [] : [spareFolder(spare, target)])].filter(isFolder);
}

export function entriesOf(folder: string): string[] {
  return unless(["ENOENT", "EACCES"], () => readdirSync(folder))?.map((name) => join(folder, name)) ?? [];
}

/** Whether the owner of a journal could have written the file. Anyone else's is not believed. */
function mayWrite({ uid, gid }: Stats, target: string): boolean {
  if (uid === 0 || uid === ownUid()) return true;
  const file = statSync(target, { throwIfNoEntry: false }) ?? statSync(dirname(target));
  const isShared = (file.mode & 0o002) !== 0 || ((file.mode & 0o020) !== 0 && gid === file.gid);
  return uid === file.uid || (isShared && !(file.isDirectory() && file.mode & 0o1000));
}

function readBelieved(path: string, target: string): { bytes: Buffer; stats: Stats } | undefined {
  const seen = lstatSync(path, { throwIfNoEntry: false });
  if (!seen?.isFile() || !mayWrite(seen, target)) return undefined;
  const fd = unless(["ENOENT", "ELOOP"], () => openSync(path, constants.O_NOFOLLOW | constants.O_NONBLOCK));
  if (fd === undefined) return undefined;
  try {
    const stats = fstatSync(fd);
    return stats.ino === seen.ino && stats.uid === seen.uid ? { bytes: readFileSync(fd), stats } : undefined;
  } finally {
    closeSync(fd);
  }
}

function damaged(path: string): Error {
  const remedy =
    "Let the version of Elektra that wrote it read the file once. If none can, check the file and remove this";
  return resourceError(`The journal of an interrupted write is damaged, or from a newer version. ${remedy}`, path);
}

function parse(text: Buffer, path: string): unknown {
  try {
    return JSON.parse(text.toString()) ?? {};
  } catch {
    throw damaged(path);
  }
}

export function readJournals(target: string, folders: readonly string[]): Journal[] {
  return folders.flatMap(entriesOf).flatMap((journal) => {
    const found = basename(journal).startsWith("journal-") ? readBelieved(journal, target) : undefined;
    if (!found) return [];
    const { version, members } = parse(found.bytes, journal) as Header;
    if (version !== JOURNAL_VERSION) throw damaged(journal);
    // One that was moved or copied here is about another file.
    const isAboutTarget = members.some((member) => member.target === target && member.journal === journal);
    return isAboutTarget ? [{ target, journal, members, uid: found.stats.uid }] : [];
  });
}

/** Undefined if we may not look there. */
export function statOf(path: string): Stats | false | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) ?? false;
  } catch (error) {
    if (codeOf(error) === "EACCES") return undefined;
    if (codeOf(error) === "ENOTDIR") return false;
    throw error;
  }
}

/** A set is unfinished for as long as every one of its files has its journal. */
export function isUnfinished({ members, uid }: Journal): boolean {
  return members.every(({ journal }) => {
    const stats = statOf(journal);
    return stats === undefined || (stats !== false && stats.uid === uid);
  });
}

/** Undefined if the set has not got to this file, or if it has been put back. */
export function readUndo({ journal, target }: Journal): Undo | undefined {
  const path = companion(journal, "undo");
  const found = readBelieved(path, target);
  if (!found) return undefined;
  const start = found.bytes.indexOf("\n") + 1;
  const header = parse(found.bytes.subarray(0, start), path) as UndoHeader;
  const middle = start + (header.oldSize ?? 0);
  if (middle + (header.newSize ?? 0) !== found.bytes.length) throw damaged(path);
  return {
    ...header,
    old: header.oldSize === null ? undefined : found.bytes.subarray(start, middle),
    fresh: header.newSize === null ? undefined : found.bytes.subarray(middle),
    mode: found.stats.mode & 0o777,
  };
}

/** Whether the file is as the unfinished set left it, so that nobody has written it since. */
export function isLeftBy(
  { old, fresh, oldInode, newInode }: Undo,
  content: Uint8Array | undefined,
  inode: string | undefined,
): boolean {
  if (!content) return !fresh;
  if (inode === newInode) return sameContent(content, fresh);
  if (inode !== oldInode || !old || !fresh) return false;
  // A write in place may have got anywhere, and after a power failure in any order.
  const [shortest, longest] = [Math.min(old.length, fresh.length), Math.max(old.length, fresh.length)];
  const isMixed = (byte: number, at: number): boolean =>
    byte === old[at] || byte === fresh[at] || (byte === 0 && at >= shortest);
  return content.length >= shortest && content.length <= longest && content.every(isMixed);
}

import { closeSync, constants, fstatSync, openSync, readFileSync, type Stats, statSync } from "node:fs";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import { resourceError, unless } from "./failures.js";

/** A file's content at one time. */
export interface Revision {
  readonly file: string;
  /** Undefined if the file does not exist. */
  readonly content: Uint8Array | undefined;
  /** Present if any later change to the file is sure to change its stamp. */
  readonly stamp?: string;
  readonly inode?: string;
}

/** Size and modification time can be kept by an edit. The change time cannot be set by any program. */
export function stampOf({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

/** A second write within one tick of the file system's clock gets the same stamp. Kernel files have no size. */
function hasSettled({ ctimeMs, size }: Stats, now: number): boolean {
  const tick = ctimeMs % 10 === 0 ? 2500 : 50;
  return size > 0 && now - ctimeMs > tick;
}

export function sameContent(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && Buffer.compare(a, b) === 0);
}

/** The file's revision, which is `known` itself if the stamp proves that. `absent` lists the errors that mean no file. */
export function readRevision(
  file: string,
  known: Revision | undefined,
  absent: readonly string[],
  stats: Stats | undefined = unless(absent, () => statSync(file, { throwIfNoEntry: false })),
): Revision {
  if (stats && known?.file === file && known.stamp === stampOf(stats)) return known;
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const fd = stats && unless(["ENOENT"], () => openSync(file, constants.O_RDONLY | constants.O_NONBLOCK));
  if (fd === undefined) return { file, content: undefined };
  try {
    const now = Date.now();
    const before = fstatSync(fd);
    const content = readContent(fd, before, file);
    return {
      file,
      content,
      inode: Number.isSafeInteger(before.ino) ? String(before.ino) : inodeOf(fd),
      stamp: hasSettled(before, now) ? stampOf(before) : undefined,
    };
  } finally {
    closeSync(fd);
  }
}

/** Whether the file has not changed since it was read. */
export function isStill(revision: Revision, absent: readonly string[]): boolean {
  const now = readRevision(revision.file, revision, absent);
  return now.inode === revision.inode && sameContent(now.content, revision.content);
}

export function inodeOf(fd: number): string {
  return fstatSync(fd, { bigint: true }).ino.toString();
}

export function readContent(fd: number, stats: Stats, file: string): Buffer {
  if (!stats.isFile())
    throw resourceError(`This is ${stats.isDirectory() ? "a folder" : "a device or pipe"}, not a file`, file);
  if (stats.size > MAX_FILE_BYTES) throw resourceError("The file is larger than 256 MiB. Split it", file);
  return readFileSync(fd);
}

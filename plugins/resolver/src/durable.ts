import { closeSync, fsync, ftruncateSync, openSync, rmdirSync, unlinkSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, unless } from "./failures.js";

function sync(fd: number): Promise<void> {
  return new Promise((resolve, reject) => {
    fsync(fd, (error) => {
      if (error) reject(error);
      else resolve();
    });
  });
}

/** Makes `content` the whole of the open file, on disk. */
export async function writeDurably(fd: number, content: Uint8Array): Promise<void> {
  for (let done = 0; done < content.length;) done += writeSync(fd, content, done, content.length - done, done);
  ftruncateSync(fd, content.length);
  await sync(fd);
}

/** Puts the file's name on disk, where the system lets us open and sync its folder. */
export async function syncFolderOf(file: string): Promise<void> {
  const fd = unless(["EACCES", "EPERM", "EISDIR"], () => openSync(dirname(file), "r"));
  if (fd === undefined) return;
  try {
    await sync(fd);
  } catch (error) {
    if (!["EINVAL", "ENOTSUP", "EPERM"].includes(codeOf(error))) throw error;
  } finally {
    closeSync(fd);
  }
}

/** It need not exist. */
export function remove(path: string): void {
  unless(["ENOENT"], () => {
    unlinkSync(path);
  });
}

/** Removes a folder, if it is empty and ours to remove. */
export function removeIfEmpty(folder: string): void {
  unless(["ENOTEMPTY", "EEXIST", "ENOENT", "EPERM", "EACCES"], () => {
    rmdirSync(folder);
  });
}

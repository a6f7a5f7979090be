import { closeSync, constants, fstatSync, openSync, statSync } from "node:fs";
import { ConflictError } from "@elektra/core";
import { tryClaim } from "./claim.js";
import { codeOf, unless } from "./failures.js";
import { nativeFs } from "./native.js";

const WAIT_MS = 10_000;
const NO_LOCKS = ["ENOLCK", "ENOTSUP", "ENOSYS", "EINVAL"];
const NO_CLAIMS = ["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT"];

/** A file that no other writer of ours can have, nor, if it exists, one of libelektra's. */
export interface Lock {
  /** The file, open for writing. Undefined if it does not exist. */
  readonly fd: number | undefined;
  /** Whether we have a claim, and so can write into the lock folder. */
  readonly hasFolder: boolean;
  release(isClean: boolean): void;
}

/** Undefined if the file system has no locks, or we have no addon to take them. */
export function tryFcntl(fd: number): boolean | undefined {
  const native = nativeFs();
  try {
    native?.tryLock(fd, 0, 0, true);
    return native && true;
  } catch (error) {
    if (NO_LOCKS.includes(codeOf(error))) return undefined;
    if (["EAGAIN", "EACCES", "EBUSY"].includes(codeOf(error))) return false;
    throw error;
  }
}

/** Waits for the lock. `prepare` is called before each try, and may give up by throwing. */
export async function lockFile(file: string, prepare: () => void): Promise<Lock> {
  const deadline = Date.now() + WAIT_MS;
  for (let attempt = 0; ; attempt++) {
    prepare();
    const lock = tryLockFile(file);
    if (lock) return lock;
    if (Date.now() > deadline) {
      const reason = `Another writer has kept the file locked for ${WAIT_MS / 1000} seconds. Try again when it is done`;
      throw new ConflictError(reason, { module: "resolver", file, locked: true });
    }
    await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * Math.min(2 * attempt, 25)));
  }
}

/** Takes both locks where it can, so that writers with and without the addon exclude each other. */
export function tryLockFile(file: string): Lock | undefined {
  const fd = unless(["ENOENT"], () => openSync(file, constants.O_RDWR | constants.O_NONBLOCK));
  let withdraw: ((isClean?: boolean) => void) | undefined;
  const release = (isClean?: boolean): void => {
    try {
      withdraw?.(isClean);
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  };
  let lock: Lock | undefined;
  try {
    const fcntl = fd === undefined ? undefined : tryFcntl(fd);
    // The last writer may have renamed a new file into place, and the lock on the old one means nothing.
    if (fcntl === false || !isAt(fd, file)) return undefined;
    try {
      withdraw = tryClaim(file, fcntl === true);
      if (!withdraw) return undefined;
    } catch (error) {
      if (!fcntl || !NO_CLAIMS.includes(codeOf(error))) throw error;
    }
    if (isAt(fd, file)) lock = { fd, hasFolder: withdraw !== undefined, release };
    return lock;
  } finally {
    if (!lock) release();
  }
}

/** Whether the name leads to the open file, or to none if there is none. */
export function isAt(fd: number | undefined, file: string): boolean {
  const open = fd === undefined ? undefined : fstatSync(fd, { bigint: true });
  const named = statSync(file, { bigint: true, throwIfNoEntry: false });
  return named?.ino === open?.ino && named?.dev === open?.dev;
}

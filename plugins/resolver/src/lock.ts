import { closeSync, constants, fstatSync, openSync, statSync } from "node:fs";
import { ConflictError } from "@elektra/core";
import { tryClaim } from "./claim.js";
import { codeOf, unless } from "./failures.js";
import { nativeFs } from "./native.js";

const WAIT_MS = 10_000;
const NO_LOCKS = ["ENOLCK", "ENOTSUP", "ENOSYS", "EINVAL"];
const NO_CLAIMS = ["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT"];

/** An existing file, open for writing, that no other writer of ours or libelektra's can have. */
export interface LockedFile {
  readonly fd: number;
  release(): void;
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

/** Waits for the lock. Undefined if the file does not exist. */
export async function lockFile(file: string): Promise<LockedFile | undefined> {
  const deadline = Date.now() + WAIT_MS;
  for (let attempt = 0; ; attempt++) {
    const fd = unless(["ENOENT"], () => openSync(file, constants.O_RDWR | constants.O_NONBLOCK));
    if (fd === undefined) return undefined;
    let locked: LockedFile | undefined;
    try {
      locked = tryLock(fd, file);
    } finally {
      if (!locked) closeSync(fd);
    }
    if (locked) return locked;
    if (Date.now() > deadline) {
      const reason = `Another writer has kept the file locked for ${WAIT_MS / 1000} seconds. Try again when it is done`;
      throw new ConflictError(reason, { module: "resolver", file, locked: true });
    }
    await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * Math.min(2 * attempt, 25)));
  }
}

/** Takes both locks where it can, so that writers with and without the addon exclude each other. */
function tryLock(fd: number, file: string): LockedFile | undefined {
  const fcntl = tryFcntl(fd);
  // The last writer may have renamed a new file into place, and the lock on the old one means nothing.
  if (fcntl === false || !isAt(fd, file)) return undefined;
  let withdraw: (() => void) | undefined;
  try {
    withdraw = tryClaim(file, fcntl === true);
    if (!withdraw) return undefined;
  } catch (error) {
    if (!fcntl || !NO_CLAIMS.includes(codeOf(error))) throw error;
  }
  if (!isAt(fd, file)) {
    withdraw?.();
    return undefined;
  }
  return {
    fd,
    release() {
      try {
        withdraw?.();
      } finally {
        closeSync(fd);
      }
    },
  };
}

export function isAt(fd: number, file: string): boolean {
  const open = fstatSync(fd, { bigint: true });
  const named = statSync(file, { bigint: true, throwIfNoEntry: false });
  return named?.ino === open.ino && named.dev === open.dev;
}

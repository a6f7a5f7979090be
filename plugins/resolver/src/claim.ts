import {
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  lstatSync,
  lutimes,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { remove, removeIfEmpty } from "./durable.js";
import { codeOf, resourceError, unless } from "./failures.js";
import { lockFolder, uniqueSuffix } from "./places.js";

// The portable lock. A writer puts a claim into a folder beside the file, and holds the lock if it then finds no other
// live claim there. Claims have unique names, so removing a dead one can never remove a live one.

const HEARTBEAT_MS = 2000;
const SILENCE_MS = 60_000;
const CLAIM_NAME = /^(fcntl|portable)-(\w+)-(\d+)-\w*$/;

let space: string | undefined;

/** Names the processes among which our process id means us: one boot of one machine, and one container on it. */
function processSpace(): string {
  const read = (step: () => string): string => unless(["ENOENT", "EACCES", "EINVAL"], step) ?? "";
  space ??= read(() => readFileSync("/proc/sys/kernel/random/boot_id", "ascii") + readlinkSync("/proc/self/ns/pid"));
  return space.replace(/\W/g, "") || "local";
}

function isDead(path: string, name: string, holdsFcntl: boolean): boolean {
  const [, kind, where, pid] = CLAIM_NAME.exec(name) ?? [];
  if (where === processSpace()) {
    try {
      process.kill(Number(pid), 0);
    } catch (error) {
      if (codeOf(error) === "ESRCH") return true;
    }
  }
  // Its maker held the fcntl lock for as long as it lived, and now we do.
  if (holdsFcntl && kind === "fcntl") return true;
  return Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) > SILENCE_MS;
}

/** Everyone who may replace the file must be able to claim it, also after we were killed. */
function shareFolder(folder: string): void {
  const { mode, uid, gid } = statSync(dirname(folder));
  const fd = unless(["EPERM", "EISDIR"], () => openSync(folder, constants.O_DIRECTORY | constants.O_NOFOLLOW));
  if (fd === undefined) return;
  try {
    unless(["EPERM", "ENOTSUP"], () => {
      fchmodSync(fd, mode & 0o3777);
    });
    unless(["EPERM", "EINVAL", "ENOTSUP"], () => {
      fchownSync(fd, uid, gid);
    });
  } finally {
    closeSync(fd);
  }
}

/** Whether an entry of a lock folder shows that a writer is at work. */
export function isLiveClaim(path: string): boolean {
  return CLAIM_NAME.test(basename(path)) && !isDead(path, basename(path), false);
}

/**
 * Returns the function that gives the claim up, or undefined if another writer has one. The folder tells the next access to
 * look for leftovers, so it goes only if all is clean, or if it is new and nothing was done.
 */
export function tryClaim(file: string, holdsFcntl: boolean): ((isClean?: boolean) => void) | undefined {
  const folder = lockFolder(file);
  const own = `${holdsFcntl ? "fcntl" : "portable"}-${processSpace()}-${uniqueSuffix()}`;
  const path = join(folder, own);
  let isNew = false;
  const withdraw = (isClean = isNew): void => {
    remove(path);
    if (isClean) removeIfEmpty(folder);
  };

  const claims = unless(["ENOENT"], () => {
    unless(["EEXIST"], () => {
      mkdirSync(folder);
      isNew = true;
      shareFolder(folder);
    });
    if (lstatSync(folder).isSymbolicLink()) throw resourceError("This must be a folder, not a link. Remove it", folder);
    writeFileSync(path, "", { flag: "wx" });
    return readdirSync(folder).filter((name) => name !== own && CLAIM_NAME.test(name));
  });
  const dead = claims?.filter((name) => isDead(join(folder, name), name, holdsFcntl)) ?? [];
  for (const name of dead)
    unless(["EPERM"], () => {
      remove(join(folder, name));
    });
  if (claims?.length !== dead.length) {
    withdraw();
    return undefined;
  }
  const heartbeat = setInterval(() => {
    // A missed beat must not end the process.
    lutimes(path, new Date(), new Date(), () => undefined);
  }, HEARTBEAT_MS).unref();
  return (isClean) => {
    clearInterval(heartbeat);
    withdraw(isClean);
  };
}

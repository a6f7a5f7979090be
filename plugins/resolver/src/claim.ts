import {
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, unless } from "./failures.js";
import { sibling, uniqueSuffix } from "./links.js";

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
      fchmodSync(fd, mode & 0o1777);
    });
    unless(["EPERM", "EINVAL", "ENOTSUP"], () => {
      fchownSync(fd, uid, gid);
    });
  } finally {
    closeSync(fd);
  }
}

/** Returns the function that gives the claim up, or undefined if another writer has one. */
export function tryClaim(file: string, holdsFcntl: boolean): (() => void) | undefined {
  const folder = sibling(file, "lock");
  const own = `${holdsFcntl ? "fcntl" : "portable"}-${processSpace()}-${uniqueSuffix()}`;
  const path = join(folder, own);
  const withdraw = (): void => {
    unless(["ENOENT"], () => {
      unlinkSync(path);
    });
    unless(["ENOTEMPTY", "EEXIST", "ENOENT", "EPERM", "EACCES"], () => {
      rmdirSync(folder);
    });
  };

  const claims = unless(["ENOENT"], () => {
    unless(["EEXIST"], () => {
      mkdirSync(folder);
      shareFolder(folder);
    });
    writeFileSync(path, "", { flag: "wx" });
    return readdirSync(folder).filter((name) => name !== own && CLAIM_NAME.test(name));
  });
  const dead = claims?.filter((name) => isDead(join(folder, name), name, holdsFcntl)) ?? [];
  for (const name of dead)
    unless(["ENOENT", "EPERM"], () => {
      unlinkSync(join(folder, name));
    });
  if (claims?.length !== dead.length) {
    withdraw();
    return undefined;
  }
  const heartbeat = setInterval(() => {
    unless(["ENOENT"], () => {
      lutimesSync(path, new Date(), new Date());
    });
  }, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    withdraw();
  };
}

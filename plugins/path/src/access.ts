import { accessSync, constants, lstatSync, readlinkSync, type Stats, statSync } from "node:fs";
import { join } from "node:path/posix";
import type { Account } from "./accounts.js";

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** What `call` returns, or the code of its system error. The message would quote the path, which may be secret. */
export function attempt<Result>(call: () => Result): { result?: Result; failure?: string } {
  try {
    return { result: call() };
  } catch (error) {
    return { failure: (error as NodeJS.ErrnoException).code ?? "unknown cause" };
  }
}

export function modeBits(letters: string): number {
  const { R_OK, W_OK, X_OK } = constants;
  return (letters.includes("r") ? R_OK : 0) | (letters.includes("w") ? W_OK : 0) | (letters.includes("x") ? X_OK : 0);
}

function grants(file: Stats, { uid, groups }: Account, bits: number): boolean {
  if (uid === 0) return !(bits & constants.X_OK) || file.isDirectory() || (file.mode & 0o111) !== 0;
  // An owner has the owner's bits alone, even where others have more.
  const shift = file.uid === uid ? 6 : groups.includes(file.gid) ? 3 : 0;
  return ((file.mode >> shift) & bits) === bits;
}

/** Whether the account may search each directory on the way, also those that links lead through. */
function reaches(path: string, account: Account): boolean {
  const ahead = path.split("/").reverse();
  let [place, links] = ["/", 0];
  for (let part = ahead.pop(); part !== undefined; part = ahead.pop()) {
    if (part === "") continue;
    if (!grants(statSync(place), account, constants.X_OK)) return false;
    const next = join(place, part);
    if (!lstatSync(next).isSymbolicLink()) place = next;
    else {
      if (++links > MOST_LINKS) return false;
      const target = readlinkSync(next);
      if (target.startsWith("/")) place = "/";
      ahead.push(...target.split("/").reverse());
    }
  }
  return true;
}

/** Judges by owners and modes, so that the process need not become the user. Throws if it cannot see them. */
export function mayAccess(path: string, account: Account, bits: number): boolean {
  if (!reaches(path, account) || !grants(statSync(path), account, bits)) return false;
  // A read-only file system refuses everyone.
  const { failure } = attempt(() => {
    accessSync(path, bits & constants.W_OK);
  });
  return failure !== "EROFS";
}

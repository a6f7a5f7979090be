import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Pattern } from "./pattern.js";

export interface Listing {
  /** The matching files, as lists of names. */
  readonly files: string[][];
  /** Every folder in which a change may add, change or remove one of them. */
  readonly folders: string[];
}

/** Files come and go during a scan, and a link may lead nowhere. */
function ifPresent<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (["ENOENT", "ELOOP"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

export function scan(root: string, pattern: Pattern): Listing {
  const listing: Listing = { files: [], folders: [] };
  const queue: string[][] = [[]];
  for (const above of queue) {
    const folder = join(root, ...above);
    listing.folders.push(folder);
    for (const entry of ifPresent(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = [...above, entry.name];
      const [isMatch, isEntered] = [pattern.matches(path), pattern.enters(path)];
      if (!isMatch && !isEntered) continue;
      const target = entry.isSymbolicLink() ? ifPresent(() => realpathSync(join(folder, entry.name))) : undefined;
      const kind: Dirent | Stats | undefined = target === undefined ? entry : ifPresent(() => statSync(target));
      if (isMatch && kind?.isFile()) {
        listing.files.push(path);
        if (target !== undefined) listing.folders.push(dirname(target));
      }
      // Without a limit on the depth, links to folders could lead in a circle.
      if (isEntered && kind?.isDirectory() && !(pattern.isRecursive && target !== undefined)) queue.push(path);
    }
  }
  return listing;
}

import { lstatSync } from "node:fs";
import type { PluginContext } from "@elektra/core/plugin";
import { unless } from "./failures.js";
import { targetOf } from "./links.js";
import { isFolder, lockFolder, spareRoot } from "./places.js";
import { isStill, readRevision, type Revision } from "./revision.js";

/** A file that changes at every look, as those of the kernel do, has no writer of ours. */
const MOST_LOOKS = 10;

/**
 * The file as the last finished set left it. While a set is unfinished, that is not what is on disk.
 * It is read before its journal is looked for, and again after, so that no write can begin and end unseen.
 */
export async function readCommitted(
  file: string,
  known: Revision | undefined,
  absent: readonly string[],
  context: PluginContext,
): Promise<Revision> {
  for (let look = 1; ; look++) {
    const revision = readRevision(file, known, absent);
    if (revision === known) return known;
    const isLink = unless(absent, () => lstatSync(file, { throwIfNoEntry: false }))?.isSymbolicLink();
    const spare = spareRoot(context.paths);
    if (isFolder(lockFolder(isLink ? targetOf(file) : file)) || (revision.content && spare && isFolder(spare))) {
      const unfinished = await (await import("./unfinished.js")).readUnfinished(file, absent, context);
      if (unfinished) return unfinished;
    }
    if (isStill(revision, absent) || look === MOST_LOOKS) return revision;
  }
}

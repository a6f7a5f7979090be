import { lstatSync, type Stats, statSync } from "node:fs";
import type { PluginContext } from "@elektra/core/plugin";
import { unless } from "./failures.js";
import { targetOf } from "./links.js";
import { isFolder, lockFolder, spareRoot } from "./places.js";
import { isStill, readRevision, type Revision, stampOf } from "./revision.js";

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
    const entry = entryOf(file, absent);
    const isLink = entry?.isSymbolicLink() === true;
    const revision = entry
      ? readRevision(file, known, absent, isLink ? undefined : entry)
      : { file, content: undefined };
    if (revision === known) return known;
    const spare = revision.content && spareRoot(context.paths);
    if (isFolder(lockFolder(isLink ? targetOf(file) : file)) || (spare && isFolder(spare))) {
      const unfinished = await (await import("./unfinished.js")).readUnfinished(file, absent, context);
      if (unfinished) return unfinished;
    }
    if (isStill(revision, absent) || look === MOST_LOOKS) return revision;
  }
}

function entryOf(file: string, absent: readonly string[]): Stats | undefined {
  return unless(absent, () => lstatSync(file, { throwIfNoEntry: false }));
}

/** True only if that is sure. A file that was absent may have been made and then removed by a set that is unfinished. */
export function isCurrent({ file, content, stamp }: Revision, absent: readonly string[]): boolean {
  try {
    return content ? stamp === stampOf(statSync(file)) : !entryOf(file, absent) && !isFolder(lockFolder(file));
  } catch {
    return false;
  }
}

import { type Key, KeySet } from "@elektra/core";
import { ownKeys, snapshotKeys } from "@elektra/core/internal";
import { type Mount, type Revision, sourceOf } from "../mounts/mount.js";

/**
 * The keys that a mountpoint's own plugins make of a revision's content. They are not quite those that were set:
 * a format adds types, respells booleans, and moves the elements after a removed one up.
 */
export async function storedKeys(mount: Mount, revision: Revision): Promise<readonly Key[]> {
  if (!revision.content || mount.instances[0]?.plugin.name !== "backend") return ownKeys(revision.keys);
  const run = mount.start({ memos: revision.memos, source: sourceOf(revision), warn: () => undefined });
  const keys = new KeySet();
  for (const phase of ["storage", "poststorage"] as const) await mount.call(run, "get", phase, keys);
  return ownKeys(snapshotKeys(keys));
}

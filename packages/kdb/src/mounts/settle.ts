import { isAbsolute } from "node:path";
import { ConflictError } from "@elektra/core";
import type { Mount, Revision } from "./mount.js";

const PATIENCE_MS = 10_000;

/**
 * Makes the revisions of files those of one moment, so that a set which came between two reads is not seen by half.
 * They are looked at in turn, until all but the one that changed last have been found as they were.
 */
export async function settle(loaded: Map<Mount, Revision>): Promise<void> {
  const files = [...loaded].filter(([, { location }]) => location !== undefined && isAbsolute(location));
  const deadline = Date.now() + PATIENCE_MS;
  // They were first read side by side, so none is known to be the last.
  for (let turn = 0, left = files.length > 1 ? files.length : 0; left > 0; turn++, left--) {
    const [mount, { location }] = files[turn % files.length] as [Mount, Revision];
    const now = await mount.reload(loaded.get(mount) as Revision);
    if (now === loaded.get(mount)) continue;
    loaded.set(mount, now);
    left = files.length;
    if (Date.now() > deadline)
      throw new ConflictError("The files keep changing while they are read. Try again", {
        module: "kdb",
        file: location,
      });
  }
}

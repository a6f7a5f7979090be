import { ElektraError, ErrorCode, type Key, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import { basisOf, diffKeys, readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import type { Database } from "../database.js";
import type { Mount, Revision } from "../mounts/mount.js";
import type { MountTable } from "../mounts/table.js";
import type { Basis } from "../operations/basis.js";
import type { Written } from "../operations/write.js";
import { isSameState, revertKey } from "./key-states.js";
import { Log } from "./log.js";
import { revert } from "./patch.js";
import { Recording, type Reversal } from "./recording.js";
import { isSecretChange, SourceLog } from "./source-log.js";
import { storedKeys } from "./stored-keys.js";

export interface UndoOptions {
  /** Overwrites what others have changed since, and lets keys become invalid. */
  readonly force?: boolean;
  readonly dryRun?: boolean;
}

/** Recorded changes that cannot be undone, so that none was. */
export class UndoRefusal extends ElektraError {}

/**
 * Undoes the recorded changes below `parent`, in one set. Sources that were unmounted get a further one, once their
 * mountpoints are back. Changes to sources that are not mounted here stay on record.
 */
export async function undo(database: Database, parent: KeyName, options: UndoOptions): Promise<Written[]> {
  const log = await Log.of(database.environment);
  const written: Written[] = [];
  for (const tried = new Set<string>(); ;) {
    const table = await database.table();
    // A file that is mounted twice is written through one mountpoint at a time.
    const byFile = new Map<string, Mount>();
    for (const source of SourceLog.allIn(await log.read())) {
      const { mountpoint, location } = source;
      const mount = table.mounts.find(({ name }) => name.equals(mountpoint));
      if (!mount || tried.has(mountpoint.toString())) continue;
      const isConcerned = parent.contains(mountpoint) || source.changes().some(({ name }) => parent.contains(name));
      if (isConcerned && ((await mount.load()).location ?? "") === location)
        byFile.set(location || mountpoint.toString(), mount);
    }
    if (byFile.size === 0) return written;
    for (const { name } of byFile.values()) tried.add(name.toString());
    written.push(...(await undoIn([...byFile.values()], { database, table, log, parent, ...options })));
  }
}

interface Task extends UndoOptions {
  readonly database: Database;
  readonly table: MountTable;
  readonly log: Log;
  readonly parent: KeyName;
}

async function undoIn(mounts: readonly Mount[], task: Task): Promise<Written[]> {
  const { database, log, force, dryRun } = task;
  const recording = new Recording(database.environment, () => true);
  // A broken file that is mounted below these must not stand in the way.
  const scope = {
    parents: mounts.map(({ name }) => name),
    onBroken: database.environment.warn,
    unchecked: force,
    recording,
  };
  const change = async (keys: KeySet): Promise<void> => {
    const { revisions } = basisOf(keys) as Basis;
    const logged = await log.read();
    const obstacles: string[] = [];
    recording.reversals.clear();
    for (const mount of mounts) {
      const base = revisions.get(mount) ?? (await mount.load());
      const source = new SourceLog(logged, mount.name, base.location);
      recording.reversals.set(mount, await reverse(source, { mount, base, keys, obstacles }, task));
    }
    if (obstacles.length > 0)
      throw new UndoRefusal(ErrorCode.Conflict, ["Nothing was undone:", ...obstacles].join("\n  "), {
        module: "recorder",
      });
  };
  return (await database.update(scope, change, dryRun)).written;
}

/** Changes `keys`, and tells what else is to happen to their source. */
async function reverse(
  source: SourceLog,
  { mount, base, keys, obstacles }: { mount: Mount; base: Revision; keys: KeySet; obstacles: string[] },
  { table, parent, force }: Task,
): Promise<Reversal> {
  const recorded = source.changes();
  const chosen = recorded.filter(({ name }) => parent.contains(name) && table.ownerOf(name) === mount);
  const now = readOnlyKeys(await storedKeys(mount, base));
  const wanted = now.dup();
  for (const change of chosen) {
    const current = now.lookup(change.name);
    const { key, isContested } = revertKey(change, current);
    const obstacle = obstacleTo(change, current, isContested, force);
    if (obstacle !== undefined) obstacles.push(`${change.name.toString()} ${obstacle}`);
    if (key && current ? key.equals(current) : key === current) continue;
    for (const set of [wanted, keys]) {
      if (key) set.append(key);
      else set.remove(change.name);
    }
  }

  const isComplete = chosen.length === recorded.length;
  return {
    base,
    verbatim: isComplete ? await original(source, mount, base, snapshotKeys(wanted)) : undefined,
    undone: chosen,
    isComplete,
    isCreated: source.isCreated,
  };
}

function obstacleTo(
  change: KeyChange,
  current: Key | undefined,
  isContested: boolean,
  force = false,
): string | undefined {
  if (isSecretChange(change) && change.before)
    return "is secret, so its old value was not recorded. Set it yourself, and take it off the record with kdb record-rm";
  if (force || !isContested) return undefined;
  const reason = isSecretChange(change) && current ? "is secret, so it may have been changed" : "was changed";
  return `${reason} since it was recorded. Keep it with kdb record-rm, or undo it with --force`;
}

/** The revision with the bytes from before the recording, if the patch fits and they give the `wanted` keys. */
async function original(
  source: SourceLog,
  mount: Mount,
  base: Revision,
  wanted: readonly Key[],
): Promise<Revision | undefined> {
  const { patch, isCreated } = source;
  const bytes = patch && revert(patch, base.content);
  if (!bytes) return undefined;
  const revision = { ...base, content: isCreated && bytes.length === 0 ? undefined : bytes };
  const found = await storedKeys(mount, { ...revision, keys: [] }).catch(() => undefined);
  return found && diffKeys(wanted, found).every(({ before, after }) => isSameState(before, after))
    ? revision
    : undefined;
}

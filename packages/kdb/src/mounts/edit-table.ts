import { ElektraError, ErrorCode, type KeyName, type KeySet } from "@elektra/core";
import { TABLES } from "../builtin/mountpoints.js";
import type { Database } from "../database.js";
import type { Written } from "../operations/write.js";
import { PluginHost } from "../plugins/host.js";
import { assemblyOf, entryOf } from "./assembly.js";
import { type MountPlan, mountpointFault, namesOf, sameDefinition } from "./entry.js";
import { invalid } from "./selection.js";

export interface MountOptions {
  /** Use the user's table, even if the system's could be written. */
  readonly user?: boolean;
  /** What to do if the mountpoint is taken. `keep` accepts it if it is the same in every key. */
  readonly existing?: "refuse" | "replace" | "keep";
  readonly dryRun?: boolean;
}

function overlaps(a: KeyName, b: KeyName): boolean {
  return namesOf(a).some((name) => namesOf(b).some((other) => other.equals(name)));
}

/** Stores a mountpoint in the system's table, or in the user's if the system's may not be written. */
export async function addMount(
  database: Database,
  plan: MountPlan,
  options: MountOptions = {},
): Promise<{ isUserMount: boolean; written: Written[] }> {
  const fault = mountpointFault(plan.name);
  if (fault !== undefined) throw invalid(`Nothing can be mounted at ${plan.name.toString()}: ${fault}`);

  // A plugin that cannot open would make every later get here fail.
  const host = new PluginHost(namesOf(plan.name).at(-1) ?? plan.name, plan.assembly, database.environment);
  await host.openAll().finally(() => host.close());

  const store = async (table: KeyName): Promise<Written[]> => {
    const placed = entryOf(plan, table);
    const change = async (keys: KeySet): Promise<void> => {
      for (const other of (await database.table()).entries.filter(({ name }) => overlaps(name, plan.name))) {
        if (
          options.existing === "keep" &&
          sameDefinition(entryOf({ name: other.name, assembly: assemblyOf(other) }, table), placed)
        )
          return;
        if (options.existing !== "replace") {
          throw invalid(
            `${other.name.toString()} is mounted already. Remove it with kdb umount, or replace it with --force`,
          );
        }
        warnOfMasterPassword(other.name, keys.cut(other.root), database);
      }
      keys.append(placed.keys);
    };
    return (await database.update({ parents: [table] }, change, options.dryRun)).written;
  };

  // A mount of the user's own is replaced where it is, because it would hide one in the system's table.
  const { entries } = await database.table();
  const isOwn = entries.some(({ name, root }) => TABLES.user.contains(root) && overlaps(name, plan.name));
  try {
    if (!options.user && !isOwn) return { isUserMount: false, written: await store(TABLES.system) };
  } catch (error) {
    if (!isDenied(error)) throw error;
  }
  return { isUserMount: true, written: await store(TABLES.user) };
}

export function isDenied(error: unknown): boolean {
  const code = error instanceof ElektraError ? (error.cause as NodeJS.ErrnoException | undefined)?.code : undefined;
  return code === "EACCES" || code === "EPERM" || code === "EROFS";
}

/**
 * For a mountpoint that goes. Its keys have the only copy of what the plugin crypto has encrypted its values with.
 * That is encrypted itself, so it may be shown.
 */
export function warnOfMasterPassword(name: KeyName, removed: KeySet, { environment }: Database): void {
  for (const { text } of removed.filter((key) => key.name.toString().endsWith("/crypto/masterpassword"))) {
    const reason = `The encrypted values of ${name.toString()} can be read only by a mount with the option crypto/masterpassword=${text}`;
    environment.warn(new ElektraError(ErrorCode.Installation, `${reason}\n  Keep this line`, { module: "kdb" }));
  }
}

/** Removes the user's mount of that name, or else the system's. Undefined if there is neither. */
export async function removeMount(database: Database, name: KeyName, dryRun = false): Promise<Written[] | undefined> {
  const root = (await database.table()).entries.findLast((each) => each.name.equals(name))?.root;
  return (
    root &&
    (
      await database.update(
        { parents: [root] },
        (keys) => {
          warnOfMasterPassword(name, keys.cut(root), database);
        },
        dryRun,
      )
    ).written
  );
}

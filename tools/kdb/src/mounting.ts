import { addMount, type MountPlan } from "@elektra/kdb/internal";
import { UsageError } from "./exit.js";
import { asRefusal } from "./report.js";
import type { Session } from "./session.js";

// What the commands that mount share.

export const MOUNT_STRATEGIES: readonly string[] = ["preserve", "unchanged"];

export async function storeMount(session: Session, plan: MountPlan, force = session.options.force): Promise<void> {
  const { strategy, user, "dry-run": dryRun } = session.options;
  if (strategy !== undefined && !MOUNT_STRATEGIES.includes(strategy)) {
    throw new UsageError(`The strategies of a mount are ${MOUNT_STRATEGIES.join(" and ")}, not ${strategy}`);
  }
  const existing = force ? "replace" : strategy === "unchanged" ? "keep" : "refuse";
  const { isUserMount, written } = await addMount(session.database, plan, { user, existing, dryRun }).catch(asRefusal);
  await session.showDryRun(written);
  if (isUserMount)
    session.output.say(`Mounted ${plan.name.toString()} for this user only, in user:/elektra/mountpoints`);
}

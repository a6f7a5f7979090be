import { addMount, type MountPlan } from "@elektra/kdb/internal";
import { UsageError } from "./exit.js";
import { asRefusal } from "./report.js";
import type { Session } from "./session.js";

// What the commands that mount share.

export async function storeMount(session: Session, plan: MountPlan, force = session.options.force): Promise<void> {
  const { strategy, user, "dry-run": dryRun } = session.options;
  if (strategy !== undefined && strategy !== "unchanged" && strategy !== "preserve") {
    throw new UsageError(`The strategies of a mount are preserve and unchanged, not ${strategy}`);
  }
  const existing = force ? "replace" : strategy === "unchanged" ? "keep" : "refuse";
  const { isUserMount, written } = await addMount(session.database, plan, { user, existing, dryRun }).catch(asRefusal);
  await session.showDryRun(written);
  if (isUserMount)
    session.output.say(`Mounted ${plan.name.toString()} for this user only, in user:/elektra/mountpoints`);
}

/** The operands, with those that are missing asked for if the mount is interactive. */
export async function askFor(
  session: Session,
  operands: readonly string[],
  questions: readonly string[],
): Promise<readonly string[]> {
  if (!session.options.interactive) return operands;
  const lines = process.getBuiltinModule("node:readline").createInterface({ input: process.stdin });
  const input = lines[Symbol.asyncIterator]();
  const answers = [...operands];
  try {
    for (const question of questions.slice(operands.length)) {
      session.output.write(`${question}: `);
      const answer = await input.next();
      if (answer.done) throw new UsageError("The input ended before all questions were answered");
      answers.push(answer.value.trim());
    }
  } finally {
    lines.close();
  }
  return answers;
}

import { assemblyOf, withPath } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { EXIT, UsageError } from "../exit.js";
import { missingMountpoint } from "../missing-mountpoint.js";
import { storeMount } from "../mounting.js";
import { askFor } from "../questions.js";

export const help: Help = {
  summary: "Mount another file with the plugins of an existing mountpoint",
  details: "Exits with 11 if EXISTING is not a mountpoint.",
  examples: {
    "Mount news.ini as mail.ini is mounted": "kdb remount news.ini /sw/news /sw/mail",
  },
};

export const command: Command = {
  usage: "[PATH MOUNTPOINT EXISTING]",
  options: ["user", "force", "interactive", "quiet", "dry-run"],

  async run(session, operands) {
    const [path = "", mountpoint = "", existing] = await askFor(session, operands, [
      "Path",
      "Mountpoint",
      "Existing mountpoint",
    ]);
    if (existing === undefined) throw new UsageError("It takes 3 arguments, or --interactive");
    const model = session.name(existing);
    const entry = (await session.database.table()).entries.findLast(({ name }) => name.equals(model));
    if (!entry)
      throw await missingMountpoint(session, model, EXIT.notFound, `Mountpoint ${model.toString()} does not exist`);
    await storeMount(
      session,
      withPath({ name: session.name(mountpoint), assembly: assemblyOf(entry) }, path, session.database.environment),
    );
  },
};

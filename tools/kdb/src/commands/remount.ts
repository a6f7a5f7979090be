import { assemblyOf, withPath } from "@elektra/kdb/internal";
import type { Command } from "../command.js";
import { EXIT, Failure, UsageError } from "../exit.js";
import { askFor, storeMount } from "../mounting.js";

export const command: Command = {
  usage: "[PATH MOUNTPOINT EXISTING]",
  summary: "Mount another file with the plugins of an existing mountpoint",
  details: "Exits with 11 if EXISTING is not a mountpoint.",
  options: ["user", "interactive", "dry-run"],

  async run(session, operands) {
    const [path = "", mountpoint = "", existing] = await askFor(session, operands, [
      "Path",
      "Mountpoint",
      "Existing mountpoint",
    ]);
    if (existing === undefined) throw new UsageError("It takes 3 arguments, or --interactive");
    const model = session.name(existing);
    const entry = (await session.database.table()).entries.findLast(({ name }) => name.equals(model));
    if (!entry) throw new Failure(EXIT.notFound, `Mountpoint ${model.toString()} does not exist`);
    await storeMount(
      session,
      withPath({ name: session.name(mountpoint), assembly: assemblyOf(entry) }, path, session.database.environment),
    );
  },
};

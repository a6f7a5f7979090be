import { removeMount } from "@elektra/kdb/internal";
import type { Command } from "../command.js";
import { EXIT, Failure } from "../exit.js";

export const command: Command = {
  usage: "MOUNTPOINT",
  summary: "Remove a mountpoint. Its file stays as it is",
  details: "A mount of your own goes before one of the system's. Exits with 11 if there is neither.",
  options: ["dry-run"],

  async run(session, [text = ""]) {
    const name = session.name(text);
    for (const entry of (await session.database.table()).entries)
      session.output.explain(`compare: ${entry.name.toString()} with ${name.toString()}`);
    const written = await removeMount(session.database, name, session.options["dry-run"]);
    if (!written) throw new Failure(EXIT.notFound, `Mountpoint ${name.toString()} does not exist`);
    await session.showDryRun(written);
  },
};

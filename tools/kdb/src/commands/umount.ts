import { removeMount } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { missingMountpoint } from "../missing-mountpoint.js";

export const help: Help = {
  summary: "Remove a mountpoint. Its file stays as it is",
  details:
    "A mount of your own goes before one of the system's, which --user never removes. Exits with 11 if there is none.",
  examples: {
    "Remove a mountpoint": "kdb umount /sw/mail",
  },
};

export const command: Command = {
  usage: "MOUNTPOINT",
  options: ["user", "dry-run"],

  async run(session, [text = ""]) {
    const name = session.name(text);
    const { entries } = await session.database.table();
    for (const entry of entries) session.output.explain(`compare: ${entry.name.toString()} with ${name.toString()}`);
    if (session.options.user && entries.findLast((entry) => entry.name.equals(name))?.root.namespace === "system")
      throw new Failure(EXIT.notFound, `Mountpoint ${name.toString()} is the system's, not your own`);
    const written = await removeMount(session.database, name, session.options["dry-run"]);
    if (!written)
      throw await missingMountpoint(session, name, EXIT.notFound, `Mountpoint ${name.toString()} does not exist`);
    await session.showDryRun(written);
  },
};

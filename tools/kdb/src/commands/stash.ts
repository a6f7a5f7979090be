import { saveBackup } from "../care/backups.js";
import { BUILT_IN_FILES } from "../care/places.js";
import { readDatabaseFiles } from "../care/snapshot.js";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "",
  summary: "Make a backup, and then reset the database",
  details: "Prints the command that brings it back. Unless every file can be saved, nothing is changed.",
  options: ["user", "force"],

  async run(session) {
    const raw = await readDatabaseFiles(session);
    if (session.errors.length > 0) return;
    // Printed first, so that it is known whatever becomes of the reset.
    session.output.value(`kdb restore ${saveBackup(raw.files)}`);
    const files = raw.files.filter(({ place, content }) => content?.length && BUILT_IN_FILES.includes(place));
    await raw.replace(new Map(files.map((file) => [file, undefined])));
  },
};

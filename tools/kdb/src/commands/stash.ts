import { builtInFiles } from "../care/built-in-files.js";
import { readDatabaseFiles, saveAndTell } from "../care/snapshot.js";
import type { Command, Help } from "../command.js";
import { announce } from "../dry-run.js";

export const help: Help = {
  summary: "Make a backup, and then reset the database",
  details: "Prints the command that brings it back. Unless every file can be saved, nothing is changed.",
  examples: {
    "Put everything aside, to experiment": "kdb stash > undo.sh",
    "Bring it back": "sh undo.sh",
  },
};

export const command: Command = {
  usage: "",
  options: ["user", "dry-run", "json"],

  async run(session) {
    const { all } = await builtInFiles();
    const raw = await readDatabaseFiles(session, all);
    if (session.errors.length > 0) return;
    const files = raw.files.filter(({ place, content }) => content?.length && all.includes(place));
    if (session.options["dry-run"]) {
      announce(
        session.output,
        "make a backup, and then remove these files",
        files.map(({ location }) => location),
      );
      return;
    }
    // Printed first, so that it is known whatever becomes of the reset.
    await saveAndTell(session, raw.files);
    await raw.replace(new Map(files.map((file) => [file, undefined])));
  },
};

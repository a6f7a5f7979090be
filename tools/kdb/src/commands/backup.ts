import { saveBackup } from "../care/backups.js";
import { readDatabaseFiles } from "../care/snapshot.js";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "",
  summary: "Save the mount tables and the files of spec:/, user:/ and system:/",
  details: [
    "Prints the command that restores them. --user saves only those of user:/.",
    "If a file cannot be read, the others are saved, and the exit code is 5.",
  ].join("\n"),
  options: ["user"],

  async run(session) {
    const { files } = await readDatabaseFiles(session);
    session.output.value(`kdb restore ${saveBackup(files)}`);
  },
};

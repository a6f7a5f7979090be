import { builtInFiles } from "../care/built-in-files.js";
import { readDatabaseFiles, saveAndTell } from "../care/snapshot.js";
import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Save the mount tables and the files of spec:/, user:/ and system:/",
  details: [
    "Prints the command that restores them. --user saves only those of user:/.",
    "If a file cannot be read, the others are saved, and the exit code is 5.",
  ].join("\n"),
  examples: {
    "Save your own files, which needs no root": "kdb backup --user",
  },
};

export const command: Command = {
  usage: "",
  options: ["user", "json"],

  async run(session) {
    const { files } = await readDatabaseFiles(session, (await builtInFiles()).all);
    await saveAndTell(session, files);
  },
};

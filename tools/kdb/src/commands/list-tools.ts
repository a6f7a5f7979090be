import { dirname } from "node:path";
import type { Command, Help } from "../command.js";
import { findTools } from "../external.js";

export const help: Help = {
  summary: "List the external commands",
  details: "kdb NAME runs the program NAME or kdb-NAME from a folder in KDB_EXEC_PATH, or kdb-NAME from one in PATH.",
  examples: {
    "List those of PATH and of one more folder": "KDB_EXEC_PATH=~/bin kdb list-tools",
  },
};

export const command: Command = {
  usage: "",
  options: ["json"],

  run({ output }) {
    const tools = findTools();
    const lines = [...new Set(tools.map(({ file }) => dirname(file)))].flatMap((folder) => [
      `External tools located in ${folder}:`,
      ...tools.filter(({ file }) => dirname(file) === folder).map(({ name }) => name),
      "",
    ]);
    output.list(lines, tools);
  },
};

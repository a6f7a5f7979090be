import type { Command } from "../command.js";

export const command: Command = {
  usage: "NAME",
  summary: "Print the last part of a key name",
  options: ["no-newline", "json"],
  run(session, [name = ""]) {
    session.output.value(session.name(name).baseName);
  },
};

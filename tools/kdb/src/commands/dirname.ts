import type { Command } from "../command.js";

export const command: Command = {
  usage: "NAME",
  summary: "Print a key name without its namespace and its last part",
  options: ["no-newline", "json"],
  run(session, [name = ""]) {
    session.output.value(session.name(name).parent().withNamespace("cascading").toString());
  },
};

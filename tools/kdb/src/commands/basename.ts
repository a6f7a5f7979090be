import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Print the last part of a key name",
  examples: {
    "Print port": "kdb basename user:/sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["no-newline", "json"],
  run(session, [name = ""]) {
    session.output.value(session.name(name).baseName);
  },
};

import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Print a key name without its namespace and its last part",
  examples: {
    "Print /sw/shop": "kdb dirname user:/sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["no-newline", "json"],
  run(session, [name = ""]) {
    session.output.value(session.name(name).parent().withNamespace("cascading").toString());
  },
};

import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Print the namespace of a key name, with its colon",
  examples: {
    "Print user:": "kdb namespace user:/sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["no-newline", "json"],
  run(session, [name = ""]) {
    const { namespace } = session.name(name);
    session.output.value(namespace === "cascading" ? "" : `${namespace}:`);
  },
};

import type { Command } from "../command.js";

export const command: Command = {
  usage: "NAME",
  summary: "Print the namespace of a key name, with its colon",
  options: ["no-newline", "json"],
  run(session, [name = ""]) {
    const { namespace } = session.name(name);
    session.output.value(namespace === "cascading" ? "" : `${namespace}:`);
  },
};

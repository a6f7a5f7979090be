import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Print the file in which a key is stored",
  examples: {
    "Print where a key is stored, or would be": "kdb file user:/sw/mail/host",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["no-newline", "json"],
  async run(session, [name = ""]) {
    const location = await session.database.locate(session.storedName(name));
    session.output.value(location ?? "", location ?? null);
  },
};

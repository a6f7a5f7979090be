import type { Command } from "../command.js";

export const command: Command = {
  usage: "NAME",
  summary: "Print the file in which a key is stored",
  options: ["no-newline", "json"],
  async run(session, [name = ""]) {
    const location = await session.database.locate(session.storedName(name));
    session.output.value(location ?? "", location ?? null);
  },
};

import type { Command } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";

export const command: Command = {
  usage: "NAME",
  summary: "Print all of a key's metadata",
  details: "Exits with 11 if there is no such key.",
  options: ["json", ...FILE_OPTIONS],

  async run(session, [name = ""]) {
    const entries = (await readKey(session, name))?.metaEntries();
    if (!entries) throw new Failure(EXIT.notFound, "Key not found");
    session.output.list(
      entries.map(([metaName, value]) => `${metaName}: ${value}`),
      Object.fromEntries(entries),
    );
  },
};

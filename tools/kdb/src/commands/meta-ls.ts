import type { Command } from "../command.js";
import { Failure } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";

export const command: Command = {
  usage: "NAME",
  summary: "List the names of a key's metadata",
  details: "Exits with 1 if there is no such key.",
  options: ["null", "json", ...FILE_OPTIONS],

  async run(session, [name = ""]) {
    const key = await readKey(session, name);
    if (!key) throw new Failure(1, "Did not find key");
    session.output.explain(`Got key ${key.name.toString()}`);
    session.output.list(key.metaEntries().map(([metaName]) => metaName));
  },
};

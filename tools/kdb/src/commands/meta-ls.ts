import type { Command, Help } from "../command.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";

export const help: Help = {
  summary: "List the names of a key's metadata",
  details: "Exits with 1 if there is no such key.",
  examples: {
    "List what a specification says something about": "kdb meta-ls spec:/sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["null", "json", ...FILE_OPTIONS],

  async run(session, [name = ""]) {
    const key = await readKey(session, name);
    if (!key) throw await missingKey(session, session.name(name), "Did not find key", { exitCode: 1 });
    session.output.explain(`Got key ${key.name.toString()}`);
    session.output.list(key.metaEntries().map(([metaName]) => metaName));
  },
};

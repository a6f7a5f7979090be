import type { Command, Help } from "../command.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";

export const help: Help = {
  summary: "Print all of a key's metadata",
  details: "Exits with 11 if there is no such key.",
  examples: {
    "Print the rules of a key": "kdb meta-show spec:/sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["null", "json", ...FILE_OPTIONS],

  async run(session, [name = ""]) {
    const entries = (await readKey(session, name))?.metaEntries();
    if (!entries) throw await missingKey(session, session.name(name), "Key not found");
    session.output.list(
      entries.map(([metaName, value]) => `${metaName}: ${value}`),
      Object.fromEntries(entries),
    );
  },
};

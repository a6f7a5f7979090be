import type { Command, Help } from "../command.js";
import { isTerminal } from "../descriptors.js";
import { Failure } from "../exit.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";
import { didYouMean } from "../suggestions.js";

export const help: Help = {
  summary: "Print one piece of a key's metadata",
  details: "Exits with 11 if there is no such key, and with 12 if it has no such metadata.",
  examples: {
    "Print the range that a specification allows": "kdb meta-get spec:/sw/shop/port check/range",
  },
};

export const command: Command = {
  usage: "NAME METANAME",
  options: ["no-newline", "json", ...FILE_OPTIONS],

  async run(session, [name = "", metaName = ""]) {
    const key = await readKey(session, name);
    if (!key) throw await missingKey(session, session.name(name), "Key not found");
    const value = key.getMeta(metaName);
    if (value === undefined) {
      const known = isTerminal(2) ? key.metaEntries().map(([entry]) => entry) : [];
      throw new Failure(12, `Metakey not found${didYouMean(metaName, known)}`);
    }
    session.output.value(value);
  },
};

import type { Command } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";

export const command: Command = {
  usage: "NAME METANAME",
  summary: "Print one piece of a key's metadata",
  details: "Exits with 11 if there is no such key, and with 12 if it has no such metadata.",
  options: ["no-newline", "json", ...FILE_OPTIONS],

  async run(session, [name = "", metaName = ""]) {
    const key = await readKey(session, name);
    if (!key) throw new Failure(EXIT.notFound, "Key not found");
    const value = key.getMeta(metaName);
    if (value === undefined) throw new Failure(12, "Metakey not found");
    session.output.value(value);
  },
};

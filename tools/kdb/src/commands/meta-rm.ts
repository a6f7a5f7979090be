import type { Command } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";
import { storedKey } from "../single-key.js";

export const command: Command = {
  usage: "NAME METANAME",
  summary: "Remove one piece of a key's metadata",
  details: "Exits with 11 if there is no such key.",
  options: ["dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", metaName = ""]) {
    const name = session.writableName(text);
    session.requireFile();
    await session.update({ parents: [name], exact: true }, (keys) => {
      const key = storedKey(keys, name);
      if (!key) throw new Failure(EXIT.notFound, "Key not found");
      key.setMeta(metaName, undefined);
    });
  },
};

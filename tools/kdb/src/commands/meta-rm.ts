import type { KeySet } from "@elektra/core";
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
    const remove = (keys: KeySet): void => {
      const key = storedKey(keys, name);
      if (!key) throw new Failure(EXIT.notFound, "Key not found");
      key.setMeta(metaName, undefined);
    };
    await session.remove(
      { parents: [name], exact: true },
      remove,
      "the file implies this metadata. Set another value instead",
    );
  },
};

import type { KeySet } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";
import { storedKey } from "../single-key.js";

export const help: Help = {
  summary: "Remove one piece of a key's metadata",
  details: "Exits with 11 if there is no such key.",
  examples: {
    "Lift a rule": "kdb meta-rm spec:/sw/shop/port check/range",
  },
};

export const command: Command = {
  usage: "NAME METANAME",
  options: ["dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", metaName = ""]) {
    const name = session.writableName(text);
    const remove = async (keys: KeySet): Promise<void> => {
      const key = storedKey(keys, name);
      if (!key) throw await missingKey(session, name, "Key not found");
      key.setMeta(metaName, undefined);
    };
    await session.remove(
      { parents: [name], exact: true },
      remove,
      "the file implies this metadata. Set another value instead",
    );
  },
};

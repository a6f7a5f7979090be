import type { Command, Help } from "../command.js";
import { FILE_OPTIONS } from "../options.js";
import { changeKey } from "../single-key.js";

export const help: Help = {
  summary: "Set one piece of a key's metadata, or remove it if VALUE is left out",
  details: "The key is made if it does not exist. Exits with 12 if NAME starts with / and no namespace has such a key.",
  examples: {
    "Give a key a default": "kdb meta-set spec:/sw/shop/host default localhost",
    "Turn a number in a file into text": "kdb meta-set --file shop.json /port type string",
  },
};

export const command: Command = {
  usage: "NAME METANAME [VALUE]",
  options: ["quiet", "force", "dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", metaName = "", value]) {
    const name = session.writableName(text);
    const { key } = await changeKey(session, name, (changed) => changed.setMeta(metaName, value));
    if (value === undefined) session.output.explain(`Only two arguments, thus deleting metaname ${metaName}`);
    if (session.isCascading(name)) session.output.say(`Using name ${key.name.toString()}`);
  },
};

import type { Command, Help } from "../command.js";
import { SECRET } from "../key-display.js";
import { FILE_OPTIONS } from "../options.js";
import { changeKey } from "../single-key.js";

export const help: Help = {
  summary: "Set the value of a key",
  details:
    "Put -- before the arguments if the value starts with a dash. --force stores a value that fails its checks.\nExits with 12 if NAME starts with / and no namespace has such a key.",
  examples: {
    "Store a value for yourself": "kdb set user:/sw/shop/port 8081",
    "Store one that starts with a dash": "kdb set -- user:/sw/shop/offset -1",
    "See what would change in a file": "kdb set --file shop.json /port 8080 --dry-run",
  },
};

export const command: Command = {
  usage: "NAME VALUE",
  options: ["quiet", "force", "dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", value = ""]) {
    const name = session.writableName(text);
    const { key, isNew, isSecret } = await changeKey(session, name, (changed) => {
      changed.value = value;
    });
    const shown = isSecret ? SECRET : `"${value}"`;
    session.output.say(isNew ? `Create a new key ${name.toString()} with string ${shown}` : `Set string to ${shown}`);
    if (session.isCascading(name)) session.output.say(`Using name ${key.name.toString()}`);
  },
};

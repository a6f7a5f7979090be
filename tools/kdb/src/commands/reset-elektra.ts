import { builtInFiles } from "../care/built-in-files.js";
import { erase } from "../care/erase.js";
import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Remove all mountpoints, and all other settings in system:/elektra",
  details: "Mounted files stay as they are. It asks first, or needs --force. --user removes only your own mounts.",
  examples: {
    "Clear away a broken mount table without a question": "kdb reset-elektra -f",
  },
};

export const command: Command = {
  usage: "",
  options: ["force", "user", "dry-run"],
  run: async (session) => erase(session, (await builtInFiles()).tables),
};

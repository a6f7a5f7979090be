import { builtInFiles } from "../care/built-in-files.js";
import { erase } from "../care/erase.js";
import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Remove all mountpoints, and the other keys of spec:/, user:/ and system:/",
  details: "Mounted files stay as they are. It asks first, or needs --force. --user resets only user:/.",
  examples: {
    "See which files would be removed": "kdb reset --dry-run",
    "Remove your own keys and mounts without a question": "kdb reset --user -f",
  },
};

export const command: Command = {
  usage: "",
  options: ["force", "user", "dry-run"],
  run: async (session) => erase(session, (await builtInFiles()).all),
};

import { erase } from "../care/erase.js";
import { BUILT_IN_FILES } from "../care/places.js";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "",
  summary: "Remove all mountpoints, and the other keys of spec:/, user:/ and system:/",
  details: "Mounted files stay as they are. It asks first, or needs --force. --user resets only user:/.",
  options: ["force", "user"],
  run: (session) => erase(session, BUILT_IN_FILES),
};

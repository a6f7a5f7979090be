import { erase } from "../care/erase.js";
import { TABLE_FILES } from "../care/places.js";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "",
  summary: "Remove all mountpoints, and all other settings in system:/elektra",
  details: "Mounted files stay as they are. It asks first, or needs --force. --user removes only your own mounts.",
  options: ["force", "user"],
  run: (session) => erase(session, TABLE_FILES),
};

import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** prefs.js, user.js and the other preference files of Mozilla's programs. Nothing in them is run. */
const mozprefs: Plugin = defineFormat({
  name: "mozprefs",
  description: "The preference files of Firefox and Thunderbird",
  metadata: ["type"],
  wholeLines: true,
  read,
  write,
});

export default mozprefs;

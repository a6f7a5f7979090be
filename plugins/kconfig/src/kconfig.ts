import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** The files of KDE's KConfig, with nested groups, locales and flags. */
const kconfig: Plugin = defineFormat({
  name: "kconfig",
  description: "KDE's KConfig files",
  metadata: ["kconfig"],
  wholeLines: true,
  read,
  write,
});

export default kconfig;

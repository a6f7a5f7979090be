import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** The INI dialect in which specifications are written: values at the top, and a section for each key's metadata. */
const ni: Plugin = defineFormat({
  name: "ni",
  description: "Elektra's INI dialect, which holds metadata",
  provides: ["storage/ini"],
  holds: ["lines"],
  wholeLines: true,
  read,
  write,
});

export default ni;

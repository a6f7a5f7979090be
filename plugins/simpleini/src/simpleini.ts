import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { templateOf } from "./template.js";
import { read } from "./read.js";
import { write } from "./write.js";

/** One key a line, in a layout that the option `format` gives. */
const simpleini: Plugin = defineFormat({
  name: "simpleini",
  description: "One key a line, as name = value or in a layout of your choice",
  provides: ["storage/properties"],
  includes: ["hexcode", "base64"],
  holds: ["bytes"],
  config: { "chars/0A": "67", "chars/0D": "68", escape: "25" },
  metadata: [],
  wholeLines: true,
  checkconf(config) {
    templateOf(config);
  },
  open: ({ config }) => templateOf(config),
  read,
  write,
});

export default simpleini;

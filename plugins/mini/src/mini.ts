import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { checkDialect, dialectOf } from "./dialect.js";
import { read } from "./read.js";
import { write } from "./write.js";

/** Lines of `name=value`: Java's .properties, and libelektra's variant of them. */
const mini: Plugin = defineFormat({
  name: "mini",
  description: "Lines of name=value, such as Java's .properties",
  provides: ["storage/properties"],
  includes: ["ccode"],
  holds: ["lines"],
  config: { "chars/23": "23", "chars/3B": "3B", "chars/3D": "3D", "chars/5C": "5C" },
  metadata: [],
  wholeLines: true,
  checkconf(config) {
    checkDialect(config);
  },
  open: dialectOf,
  read,
  write,
});

export default mini;

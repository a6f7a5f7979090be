import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** Any file that an Augeas lens describes. It runs the program augtool on a private copy. */
const augeas: Plugin = defineFormat({
  name: "augeas",
  description: "Any file that an Augeas lens describes",
  metadata: ["order"],
  wholeLines: true,
  read,
  write,
});

export default augeas;

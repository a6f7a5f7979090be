import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** JSON, with the comments and trailing commas that tsconfig.json allows. */
const json: Plugin = defineFormat({
  name: "json",
  description: "JSON, with comments and trailing commas",
  aliases: ["yajl"],
  includes: ["directoryvalue", "type"],
  holds: ["lines", "maps"],
  config: { "boolean/restoreas": "none" },
  metadata: ["type", "array"],
  read,
  write,
});

export default json;

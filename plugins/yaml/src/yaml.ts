import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** YAML 1.2 with the core schema, merge keys and several documents. */
const yaml: Plugin = defineFormat({
  name: "yaml",
  description: "YAML 1.2, with anchors, merge keys and several documents",
  aliases: ["yamlcpp", "yamlsmith", "yambi", "yanlr"],
  includes: ["base64", "directoryvalue"],
  holds: ["lines", "bytes", "maps"],
  config: { "binary/meta": "true", "boolean/restore": "#1", "boolean/restoreas": "none" },
  wholeLines: true,
  read,
  write,
});

export default yaml;

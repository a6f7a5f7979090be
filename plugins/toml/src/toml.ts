import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** TOML 1.0 and 1.1. */
const toml: Plugin = defineFormat({
  name: "toml",
  description: "TOML 1.0 and 1.1",
  holds: ["lines"],
  needs: ["base64"],
  recommends: ["type"],
  metadata: ["type", "tomltype", "origvalue", "order", "array", "comment"],
  wholeLines: true,
  read,
  write,
});

export default toml;

import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** libelektra's compact binary format, which holds every name, value and piece of metadata. */
const quickdump: Plugin = defineFormat({
  name: "quickdump",
  description: "A compact binary format that holds every key",
  binary: true,
  read,
  write,
});

export default quickdump;

import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** The addresses and host names of /etc/hosts. */
const hosts: Plugin = defineFormat({
  name: "hosts",
  description: "The addresses and host names of /etc/hosts",
  recommends: ["glob", "error", "network"],
  metadata: ["order", "comment"],
  wholeLines: true,
  read,
  write,
});

export default hosts;

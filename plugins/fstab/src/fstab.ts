import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** The file systems of /etc/fstab. */
const fstab: Plugin = defineFormat({
  name: "fstab",
  description: "The file systems of /etc/fstab",
  recommends: ["type", "path"],
  metadata: [],
  wholeLines: true,
  read,
  write,
});

export default fstab;

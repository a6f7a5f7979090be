import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** Debian's lists of packages, such as /var/lib/dpkg/status. */
const dpkg: Plugin = defineFormat({
  name: "dpkg",
  description: "Debian's lists of packages, such as /var/lib/dpkg/status",
  metadata: [],
  wholeLines: true,
  read,
  write,
});

export default dpkg;

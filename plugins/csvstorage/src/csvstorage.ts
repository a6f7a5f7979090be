import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { parseOptions } from "./options.js";
import { read } from "./read.js";
import { write } from "./write.js";

/** Comma-separated values, as RFC 4180 defines them and as spreadsheets save them. */
const csvstorage: Plugin = defineFormat({
  name: "csvstorage",
  description: "Comma-separated values, as RFC 4180 defines them and as spreadsheets save them",
  provides: ["storage/csv"],
  metadata: ["array"],
  wholeLines: true,
  open: ({ config }) => parseOptions(config),
  checkconf: (config) => void parseOptions(config),
  read,
  write,
});

export default csvstorage;

import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { checkDialect, dialectOf } from "./dialects.js";
import { read } from "./read.js";
import { write } from "./write.js";

/** INI files as other programs read them. */
const ini: Plugin = defineFormat({
  name: "ini",
  description: "Ordinary INI: php.ini, smb.conf, git config, systemd units",
  metadata: ["array"],
  wholeLines: true,
  checkconf(config) {
    checkDialect(config);
  },
  open: dialectOf,
  read,
  write,
});

export default ini;

import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { defineFormat, type Plugin } from "@elektra/core/plugin";
import type { Index } from "./accounts.js";
import { read } from "./read.js";
import { write } from "./write.js";

function indexOf(config: KeySet): Index {
  const index = config.lookup("/index")?.text ?? "uid";
  if (index === "uid" || index === "name") return index;
  throw new ElektraError(ErrorCode.Installation, "The option index must be uid or name", { module: "passwd" });
}

/** The accounts of /etc/passwd. */
const passwd: Plugin = defineFormat({
  name: "passwd",
  description: "The accounts of /etc/passwd",
  metadata: [],
  wholeLines: true,
  open: ({ config }) => indexOf(config),
  checkconf: (config) => void indexOf(config),
  read,
  write,
});

export default passwd;

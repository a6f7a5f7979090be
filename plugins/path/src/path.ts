import { isAbsolute } from "node:path";
import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { checkMode, checkPresence } from "./rules.js";

/** What fstab has in place of a device or a mountpoint. */
const PLACEHOLDERS = ["none", "proc", "tmpfs"];

/** Checks that a key with `check/path` holds an absolute path, and that a user has permissions on it. */
const path: Plugin = defineCheck<PluginContext["exec"]>({
  name: "path",
  description: "Checks file paths, and the permissions on them",
  metadata: ["check/path", "check/path/mode", "check/path/user"],
  open: ({ exec }) => exec,

  check(key, context) {
    if (key.getMeta("check/path") === undefined || PLACEHOLDERS.includes(key.text)) return;
    const { text } = key;
    if (!isAbsolute(text) || text.includes("\0")) context.mismatch("must be an absolute path", ErrorCode.Syntactic);
    checkPresence(key, context);
    return checkMode(key, context);
  },
});

export default path;

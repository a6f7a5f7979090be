import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import type { Document } from "./syntax.js";
import { type State, write } from "./write.js";

const format = defineFormat<Document, State>({
  name: "toml",
  description: "TOML 1.0 and 1.1",
  needs: ["base64"],
  recommends: ["type"],
  metadata: ["type", "tomltype", "origvalue", "order", "array", "comment"],
  wholeLines: true,
  open: () => ({ requested: [] }),
  read,
  write,
});

/** TOML 1.0 and 1.1. */
const toml: Plugin = {
  ...format,
  // A format is told how the keys differ from the file, but not which of that the caller did. See Intent.
  set(keys, context) {
    (context.state as State).requested = context.changes;
    return format.set?.(keys, context);
  },
};

export default toml;

import type { KeyChange } from "@elektra/core";
import { defineFormat, definePlugin, type Plugin } from "@elektra/core/plugin";
import { type HostsFile, read } from "./read.js";
import { write } from "./write.js";

function format(requested: readonly KeyChange[]): Plugin {
  return defineFormat<HostsFile>({
    name: "hosts",
    description: "The addresses and host names of /etc/hosts",
    recommends: ["glob", "error", "network"],
    metadata: ["order", "comment"],
    wholeLines: true,
    read,
    write: (keys, context) => write(keys, context, requested),
  });
}

/** The addresses and host names of /etc/hosts. */
const hosts: Plugin = definePlugin<unknown, unknown>({
  ...format([]),
  // A format is told how the keys differ from its file, but not which of that the caller did.
  set: (keys, context) => format(context.changes).set?.(keys, context),
});

export default hosts;

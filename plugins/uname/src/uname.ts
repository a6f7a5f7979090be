import { hostname, machine, release, type, version } from "node:os";
import { ErrorCode, Key } from "@elektra/core";
import { definePlugin, keyError, type Plugin, withOrigin } from "@elektra/core/plugin";

/** What the system call `uname` tells, as read-only keys. */
const uname: Plugin = definePlugin({
  name: "uname",
  description: "Tells the name and release of the operating system",
  provides: ["storage/info"],
  // libelektra refuses a mountpoint whose resolver writes while its storage does not.
  placements: ["getstorage", "setstorage"],

  get(keys, { parent }) {
    const fields = {
      sysname: type(),
      nodename: hostname(),
      release: release(),
      version: version(),
      machine: machine(),
    };
    const found = [new Key(parent), ...Object.entries(fields).map(([name, text]) => new Key(parent.child(name), text))];
    keys.append(found.map((key) => withOrigin(key, { file: "uname(2)" })));
  },

  set(_keys, { changes: [change] }) {
    if (change) throw keyError(ErrorCode.Semantic, change.name, "is read-only", { module: "uname" });
  },
});

export default uname;

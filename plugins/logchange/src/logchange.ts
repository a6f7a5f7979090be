import type { KeyChange, KeyName } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";

const KINDS = ["added", "changed", "removed"] as const;

function kindOf({ before, after }: KeyChange): (typeof KINDS)[number] {
  return !before ? "added" : after ? "changed" : "removed";
}

function log(event: string, name: KeyName): void {
  // A name must not start a line of its own, nor steer the terminal.
  process.stdout.write(`${event}: ${name.toString().replace(/\p{Cc}/gu, encodeURIComponent)}\n`);
}

/** Prints the names of the keys that a set has added, changed and removed. */
const logchange: Plugin = definePlugin({
  name: "logchange",
  description: "Prints the keys that each set adds, changes and removes",
  provides: ["tracing"],
  placements: ["postgetstorage", "postcommit"],

  get(_keys, { config, parent, phase }) {
    // A mountpoint that libelektra made calls it before the format too.
    if (phase === "poststorage" && config.lookup("/log/get")?.text === "1") log("loading configuration", parent);
  },

  commit(_keys, { changes }) {
    for (const kind of KINDS) {
      for (const change of changes) if (kindOf(change) === kind) log(`${kind} key`, change.name);
    }
  },
});

export default logchange;

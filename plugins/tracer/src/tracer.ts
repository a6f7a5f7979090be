import type { KeyName, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";

interface Use {
  /** Stands where libelektra prints the address of the plugin. */
  readonly handle: string;
  readonly parent: KeyName;
  readonly isModule: boolean;
  readonly isSilent: boolean;
}

let uses = 0;

/** Prints names and never values: those of a configuration may be passwords that nothing marks as secret. */
function trace({ handle, isSilent }: Use, event: string, parent: KeyName, keys?: KeySet): void {
  if (isSilent) return;
  const listing = keys ? `: ${[...Array.from(keys, ({ name }) => name.toString()), keys.size].join(" ")}` : "";
  const line = `tracer: ${event}(${handle}, ${parent.toString()})${listing}`;
  // A name must not start a line of its own, nor steer the terminal.
  process.stdout.write(`${line.replace(/\p{Cc}/gu, encodeURIComponent)}\n`);
}

function traced(event: string): (keys: KeySet, context: PhaseContext<Use>) => void {
  return (keys, { state, parent }) => {
    trace(state, event, parent, keys);
  };
}

/** Prints the names of the keys that pass through each phase. */
const tracer: Plugin = definePlugin<Use>({
  name: "tracer",
  description: "Prints the keys at each phase of a get or set",
  provides: ["tracing"],
  placements: [
    "pregetstorage",
    "postgetstorage",
    "presetstorage",
    "precommit",
    "postcommit",
    "prerollback",
    "postrollback",
  ],

  open({ config, parent }) {
    const isModule = !!config.lookup("/module");
    const isSilent = isModule && !config.lookup("/logmodule");
    const use = { handle: `0x${(++uses).toString(16)}`, parent, isModule, isSilent };
    trace(use, isModule ? "openmodule" : "open", parent, config);
    return use;
  },

  get: traced("get"),
  set: traced("set"),
  commit: traced("set"),
  error: traced("error"),

  close(use) {
    trace(use, use.isModule ? "closemodule" : "close", use.parent);
  },
});

export default tracer;

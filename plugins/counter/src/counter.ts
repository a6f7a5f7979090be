import { definePlugin, type Plugin } from "@elektra/core/plugin";

interface Use {
  /** Stands where libelektra prints the address of the plugin. */
  readonly handle: string;
  readonly isModule: boolean;
  readonly isSilent: boolean;
}

const counts = { Open: 0, Close: 0 };

function count(event: keyof typeof counts, { handle, isModule, isSilent }: Use): void {
  counts[event]++;
  const label = `elektraCounter${event.padEnd(5)} ${isModule ? "(module)" : ""}`.padEnd(28);
  if (!isSilent) process.stdout.write(`${handle} ${label} called ${counts[event]} times\n`);
}

/** Prints how often it has been opened and closed in this process. */
const counter: Plugin = definePlugin<Use>({
  name: "counter",
  description: "Counts how often it is opened and closed",
  provides: ["tracing"],
  placements: ["pregetstorage"],

  open({ config }) {
    const isModule = !!config.lookup("/module");
    const isSilent = isModule && !config.lookup("/logmodule");
    const use = { handle: `0x${(counts.Open + 1).toString(16)}`, isModule, isSilent };
    count("Open", use);
    return use;
  },

  // A mountpoint needs a place for each of its plugins.
  get: () => undefined,

  close(use) {
    count("Close", use);
  },
});

export default counter;

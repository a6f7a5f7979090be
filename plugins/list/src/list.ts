import type { ElektraError, KeySet } from "@elektra/core";
import { definePlugin, type Phase, type PhaseContext, type Plugin, type Source } from "@elektra/core/plugin";
import { type Entry, type ListPlacement, misconfigured, readEntries } from "./entries.js";

type Hook = (keys: KeySet, context: PhaseContext<readonly Entry[]>) => Promise<void>;

/** By now the outcome of a set is settled, and one plugin's failure must not keep the next from cleaning up. */
const SETTLED: readonly Phase[] = ["postcommit", "prerollback", "postrollback"];

/** The operations in which it is running plugins. */
const busy = new WeakSet<Source>();

function runningAt(placements: Partial<Record<Phase, readonly ListPlacement[]>>): Hook {
  return async (keys, { state: entries, phase, source, run, warn }) => {
    if (busy.has(source)) throw misconfigured("A plugin of this list leads back to list. Take it out of plugins/#");
    const due = (placements[phase] ?? []).flatMap((at) => entries.filter((entry) => entry.placements.includes(at)));
    busy.add(source);
    try {
      for (const { plugin, id, config } of due) {
        await run(plugin, keys, { id, config }).catch((error: unknown) => {
          if (!SETTLED.includes(phase)) throw error;
          warn(error as ElektraError);
        });
      }
    } finally {
      busy.delete(source);
    }
  };
}

/** Runs the plugins that its configuration lists, each in its own placements and with its own configuration. */
const list: Plugin = definePlugin<readonly Entry[]>({
  name: "list",
  description: "Runs a list of plugins, each with its own configuration",
  placements: [
    "pregetstorage",
    "postgetstorage",
    "presetstorage",
    "postsetstorage",
    "precommit",
    "postcommit",
    "prerollback",
    "postrollback",
  ],
  open: ({ config }) => readEntries(config),
  get: runningAt({
    prestorage: ["pregetstorage"],
    poststorage: ["procgetstorage", "postgetstorage", "postgetcleanup"],
  }),
  set: runningAt({ prestorage: ["presetstorage", "presetcleanup"], poststorage: ["postsetstorage"] }),
  commit: runningAt({ precommit: ["precommit"], postcommit: ["postcommit"] }),
  error: runningAt({ prerollback: ["prerollback"], postrollback: ["postrollback"] }),
});

export default list;

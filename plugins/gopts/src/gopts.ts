import { type Key, KeyName } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { COMMAND_LINE, procKey, readOptions } from "./read-options.js";
import { type Settings, settingsOf } from "./settings.js";

interface State extends Settings {
  /** Kept for a get of just these keys, which does not read the program's specification. */
  helpKeys: readonly Key[];
}

function helpKeysOf(help: string | undefined): Key[] {
  const name = KeyName.parse("proc:/elektra/gopts/help");
  if (help === undefined) return [procKey(name, { value: "0", origin: COMMAND_LINE })];
  return [
    procKey(name, { value: "1", origin: "--help" }),
    procKey(name.child("message"), { value: help, origin: "--help" }),
  ];
}

/** Turns the command line and the environment into `proc:/` keys, as the specification describes. */
const gopts: Plugin = definePlugin<State>({
  name: "gopts",
  description: "Reads command-line options and environment variables",
  placements: ["postgetstorage"],
  metadata: ["opt", "env", "args", "command", "description"],

  open: ({ config }) => ({ ...settingsOf(config), helpKeys: [] }),

  get(keys, { parent, state }) {
    const asked = parent.withNamespace("cascading");
    const root = state.parent ?? asked;
    // A get of other keys lacks the specification, and would find every option unknown.
    const isConcerned = state.parent
      ? root.contains(asked) || asked.contains(root)
      : keys.below(root.withNamespace("spec")).size > 0;
    if (isConcerned) {
      const { keys: given, help } = readOptions(keys, root, state.input);
      keys.append(given);
      state.helpKeys = helpKeysOf(help);
    }
    keys.append(state.helpKeys.map((key) => key.dup()));
  },
});

export default gopts;

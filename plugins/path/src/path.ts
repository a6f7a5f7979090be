import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { demands, presence, type Users } from "./rules.js";

function withUsers(context: PhaseContext): PhaseContext<Users> {
  return { ...context, state: { exec: context.exec, known: new Map() } };
}

/** Checks that a key with `check/path` holds an absolute path, and that a user has permissions on it. */
const path: Plugin = definePlugin({
  name: "path",
  description: "Checks file paths, and the permissions on them",
  provides: ["check"],
  before: ["filter"],
  placements: ["postgetstorage", "presetstorage"],
  metadata: ["check/path", "check/path/mode", "check/path/user"],

  async get(keys, context) {
    await demands.get?.(keys, withUsers(context));
    await presence.get?.(keys, { ...context });
  },

  async set(keys, context) {
    await demands.set?.(keys, withUsers(context));
    const changed = new Set(context.changes.map(({ name }) => name.toString()));
    // A check's get hook is the one that warns.
    await presence.get?.(keys, {
      ...context,
      inScope: (name) => changed.has(name.toString()) && context.inScope(name),
    });
  },
});

export default path;

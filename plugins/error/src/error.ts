import { ElektraError, ErrorCode, type Key } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";

/** An unknown code becomes an internal error. */
function requested(code: string, trigger: string, key?: Key): ElektraError {
  const known = Object.values(ErrorCode).find((candidate) => candidate === code);
  const name = key?.name.toString();
  const reason = `${name ?? "The configuration"} asks for ${known ?? `the unknown code ${JSON.stringify(code)}`} (${trigger})`;
  return new ElektraError(known ?? ErrorCode.Internal, reason, { module: "error", key: name, ...key?.origin });
}

/** Raises the errors and warnings that metadata or its configuration ask for. */
const error: Plugin = definePlugin({
  name: "error",
  description: "Raises errors and warnings on request, for tests",
  provides: ["error"],
  placements: ["presetstorage"],
  metadata: ["trigger/error", "trigger/warnings"],

  open({ config, warn }) {
    const warning = config.lookup("/on_open/warnings");
    if (warning) warn(requested(warning.text, "on_open/warnings"));
    const failure = config.lookup("/on_open/error");
    if (failure) throw requested(failure.text, "on_open/error");
    return undefined;
  },

  set(keys, { warn, inScope }) {
    for (const key of keys) {
      // The triggers on a key in spec:/ are for the keys that it describes.
      if (key.name.namespace === "spec" || !inScope(key.name)) continue;
      for (const trigger of ["trigger/warnings", "trigger/error/nofail"]) {
        const code = key.getMeta(trigger);
        if (code !== undefined) warn(requested(code, trigger, key));
      }
      const code = key.getMeta("trigger/error");
      if (code !== undefined) throw requested(code, "trigger/error", key);
    }
  },
});

export default error;

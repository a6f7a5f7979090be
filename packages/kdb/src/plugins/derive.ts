import { Key } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";

/** A plugin with its own contract and the hooks of its `base`. */
export function derive(plugin: Plugin, base: Plugin): Plugin {
  const hooks = Object.entries(base).filter(([, member]) => typeof member === "function");
  return {
    ...Object.fromEntries(hooks),
    ...plugin,
    open(context) {
      for (const [path, value] of Object.entries(plugin.base?.config ?? {}))
        context.config.append(new Key(`dir:/${path}`, value));
      return (plugin.open ? plugin : base).open?.(context);
    },
  };
}

import { Key } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { assemblyOf } from "../mounts/assembly.js";
import type { MountTable } from "../mounts/table.js";
import type { PluginLoader } from "../plugins/loader.js";

const HOOKS = ["checkconf", "close", "commit", "error", "genconf", "get", "open", "set", "watch"] as const;
const LISTS = ["aliases", "before", "includes", "metadata", "needs", "placements", "provides", "recommends"] as const;

/** A plugin's contract as libelektra's clauses, and the hooks that it has. */
export function describePlugin(plugin: Plugin): { infos: Record<string, string>; exports: string[] } {
  const lists = LISTS.map((clause) => [clause, plugin[clause]?.join(" ") ?? ""] as const);
  const infos = [...lists, ["description", plugin.description] as const].sort(([a], [b]) => (a < b ? -1 : 1));
  return { infos: Object.fromEntries(infos), exports: HOOKS.filter((hook) => plugin[hook] !== undefined) };
}

/** The backend of `system:/elektra/modules`. */
export function createModules(database: () => Promise<[PluginLoader, MountTable]>): Plugin {
  return definePlugin<undefined, MountTable>({
    name: "modules",
    description: "Describes the plugins that the mount table uses",
    placements: ["backend"],

    async get(keys, context) {
      if (context.phase !== "resolver" && context.phase !== "storage") return;
      const [loader, table] = await database();
      if (context.phase === "resolver") {
        context.source.unchanged = context.memo === table;
        context.memo = table;
        return;
      }
      const uses = table.mounts.flatMap(({ entry }) => [...assemblyOf(entry).plugins.values()]);
      for (const name of new Set(uses.map((use) => use.name))) {
        // A plugin that does not load is reported by the mountpoint that needs it.
        const plugin = await loader.load(name).catch(() => undefined);
        if (!plugin) continue;
        const root = context.parent.child(name);
        const { infos, exports } = describePlugin(plugin);
        keys.append([
          new Key(root, plugin.description),
          ...Object.entries(infos).map(([clause, text]) => new Key(root.child("infos").child(clause), text)),
          ...Object.entries(plugin.config ?? {}).map(
            ([path, value]) => new Key(root.join(`config/needs/${path}`), value),
          ),
          // Binary, as libelektra's function pointers are.
          ...exports.map((hook) => new Key(root.child("exports").child(hook), new TextEncoder().encode(hook))),
        ]);
      }
    },
  });
}

import { ElektraError, ErrorCode, Key, KeyName, KeySet } from "@elektra/core";
import type { Assembly, ListedPlugin } from "../plugins/host.js";
import { type MountDefinition, type MountEntry, type MountPlan, rebase } from "./entry.js";

const DIR = KeyName.of("dir");
const USER = KeyName.of("user");
const SYSTEM = KeyName.of("system");

const assemblies = new WeakMap<MountEntry, Assembly>();

/** Sorts an entry's keys into its plugins, its configuration and its definition. Any others mean nothing. */
export function assemblyOf(entry: MountDefinition): Assembly {
  if ("assembly" in entry) return entry.assembly;
  const known = assemblies.get(entry);
  if (known) return known;
  const plugins = new Map<string, ListedPlugin>([["backend", { name: "missing", config: new KeySet() }]]);
  const assembly = { plugins, config: new KeySet(), definition: new KeySet() };
  const start = entry.root.child("x").toString().length - 1;
  // A plugin's configuration sorts before its name.
  let own = { reference: "", config: new KeySet() };
  for (const key of entry.keys) {
    const path = key.name.toString().slice(start);
    if (path.startsWith("definition/"))
      assembly.definition.append(key.withName(SYSTEM.join(path.slice("definition/".length))));
    else if (path.startsWith("config/")) assembly.config.append(key.withName(USER.join(path.slice("config/".length))));
    else if (path.startsWith("plugins/")) {
      const [, reference = "", section, ...rest] = path.includes("\\") ? SYSTEM.join(path).parts : path.split("/");
      if (own.reference !== reference) own = { reference, config: new KeySet() };
      if (section === "name" && rest.length === 0) plugins.set(reference, { name: key.text, config: own.config });
      if (section === "config" && rest.length > 0) {
        own.config.append(
          key.withName(DIR.join(key.name.relativeTo(entry.root.child("plugins").child(reference).child("config")))),
        );
      }
    }
  }
  assemblies.set(entry, assembly);
  return assembly;
}

/** A text that is the same for two mountpoints if their plugins and options are. */
export function describePlugins({ plugins, config }: Assembly): string {
  const entries = (keys: KeySet): unknown[] => Array.from(keys, ({ name, value }) => [name, value]);
  return JSON.stringify([entries(config), Array.from(plugins.values(), (use) => [use.name, entries(use.config)])]);
}

/** The keys by which the table at `table` stores a plan, laid out as libelektra lays them out. */
export function entryOf({ name, assembly }: MountPlan, table: KeyName): MountEntry {
  const root = table.child(name.toString());
  const keys = new KeySet([new Key(root), new Key(root.child("config"))]);
  keys.append(rebase(assembly.config, USER, root.child("config")));
  keys.append(rebase(assembly.definition, SYSTEM, root.child("definition")));
  for (const [reference, { name: plugin, config }] of assembly.plugins) {
    const use = root.child("plugins").child(reference);
    keys.append([new Key(use), new Key(use.child("name"), plugin)]);
    if (config.size > 0) keys.append(new Key(use.child("config"))).append(rebase(config, DIR, use.child("config")));
  }
  // The quick reader of large tables would take the lines of such a value for entries.
  const imitation = [...keys].find(({ name: own, value }) => `${own.toString()}${String(value)}`.includes("\n$key "));
  if (imitation)
    throw new ElektraError(ErrorCode.Installation, "No line of an option or a path may start with $key", {
      module: "kdb",
      key: imitation.name.toString(),
    });
  return { name, root, keys };
}

import { Key, KeyName, KeySet } from "@elektra/core";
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
  return { name, root, keys };
}

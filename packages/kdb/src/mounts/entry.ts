import { type Key, KeyName, KeySet, type Namespace } from "@elektra/core";
import { diffKeys, snapshotKeys } from "@elektra/core/internal";
import type { Assembly, PluginUse } from "../plugins/host.js";

/** One mountpoint of a mount table. */
export interface MountEntry {
  /** The mountpoint, which may be cascading. */
  readonly name: KeyName;
  /** Its keys are below this name: `plugins`, `definition` and `config`. */
  readonly root: KeyName;
  readonly keys: KeySet;
}

const RESERVED = KeyName.parse("/elektra");

/** The names at which an entry mounts. */
export function namesOf(name: KeyName): KeyName[] {
  const namespaces: Namespace[] = name.namespace === "cascading" ? ["dir", "user", "system"] : [name.namespace];
  return namespaces.map((namespace) => name.withNamespace(namespace));
}

/** Why nothing can be mounted there, if so. */
export function mountpointFault(name: KeyName): string | undefined {
  if (["proc", "default", "meta"].includes(name.namespace)) return `keys in ${name.namespace}:/ are never stored`;
  return RESERVED.contains(name) ? "the names below /elektra are reserved" : undefined;
}

/** Copies of the keys at and below `from`, moved to `to`. */
export function rebase(keys: KeySet, from: KeyName, to: KeyName): KeySet {
  return new KeySet(Array.from(keys.below(from), (key: Key) => key.withName(to.join(key.name.relativeTo(from)))));
}

/** The entry as the table at `table` stores it. */
export function relocate({ name, root, keys }: MountEntry, table: KeyName): MountEntry {
  const newRoot = table.child(name.toString());
  return { name, root: newRoot, keys: rebase(keys, root, newRoot) };
}

export function sameEntry(a: MountEntry, b: MountEntry): boolean {
  return a === b || diffKeys(snapshotKeys(a.keys), snapshotKeys(b.keys)).length === 0;
}

export function assemblyOf({ root, keys }: MountEntry): Assembly {
  const section = (from: KeyName, namespace: Namespace): KeySet => {
    const moved = rebase(keys, from, KeyName.of(namespace));
    moved.remove(KeyName.of(namespace));
    return moved;
  };
  const plugins = new Map<string, PluginUse>([["backend", { name: "missing", config: new KeySet() }]]);
  const depth = root.parts.length + 3;
  for (const key of keys.below(root.child("plugins"))) {
    if (key.name.parts.length !== depth || key.name.baseName !== "name") continue;
    const use = key.name.parent();
    plugins.set(use.baseName, { name: key.text, config: section(use.child("config"), "dir") });
  }
  return {
    plugins,
    config: section(root.child("config"), "user"),
    definition: section(root.child("definition"), "system"),
  };
}

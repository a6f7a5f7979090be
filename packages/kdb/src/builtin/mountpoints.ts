import { Key, KeyName, KeySet, type Namespace } from "@elektra/core";
import type { MountEntry } from "../mounts/entry.js";

/** The namespaces whose keys are stored. */
export const STORED: readonly Namespace[] = ["spec", "dir", "user", "system"];

export const TABLES = {
  system: KeyName.parse("system:/elektra/mountpoints"),
  user: KeyName.parse("user:/elektra/mountpoints"),
} as const;

const GENERATED = ["version", "modules"].map((name) => KeyName.parse(`system:/elektra/${name}`));

/** Whether the key comes from a built-in backend, and so can be neither changed nor restored. */
export function isGenerated(name: KeyName): boolean {
  return GENERATED.some((parent) => parent.contains(name));
}

function builtIn(name: KeyName, values: Record<string, string>): MountEntry {
  let keys: KeySet | undefined;
  const root = KeyName.of("system");
  return {
    name,
    root,
    get keys() {
      return (keys ??= new KeySet(Object.entries(values).map(([path, value]) => new Key(root.join(path), value))));
    },
  };
}

function dumpFile(name: KeyName, path: string): MountEntry {
  return builtIn(name, {
    "definition/path": path,
    "definition/positions/get/resolver": "resolver",
    "definition/positions/get/storage": "dump",
    "definition/positions/set/commit": "resolver",
    "definition/positions/set/precommit": "sync",
    "definition/positions/set/resolver": "resolver",
    "definition/positions/set/rollback": "resolver",
    "definition/positions/set/storage": "dump",
    "plugins/backend/name": "backend",
    "plugins/dump/name": "dump",
    "plugins/resolver/name": "resolver_fm_hpu_b",
    "plugins/sync/name": "sync",
  });
}

/** The roots, which a mount may replace. */
export const DEFAULT_MOUNTS: readonly MountEntry[] = STORED.map((namespace) =>
  dumpFile(KeyName.of(namespace), "default.ecf"),
);

export const SYSTEM_TABLE_MOUNT: MountEntry = dumpFile(TABLES.system.parent(), "elektra.ecf");

/** A file of its own, so that a large or broken default.ecf does not affect every other mountpoint. */
export const USER_TABLE_MOUNT: MountEntry = dumpFile(TABLES.user, "elektra-mountpoints.ecf");

/** The other mountpoints below `/elektra`, which no mount may replace. */
export const FIXED_MOUNTS: readonly MountEntry[] = [
  ...GENERATED.map((name) => builtIn(name, { "plugins/backend/name": name.baseName })),
  ...STORED.map((namespace) => dumpFile(KeyName.of(namespace).join("elektra/record/session"), "record-session.cfg")),
];

import { Key, KeyName, KeySet, type Namespace } from "@elektra/core";
import type { MountPlan } from "../mounts/entry.js";
import type { ListedPlugin } from "../plugins/host.js";

/** The namespaces whose keys are stored. */
export const STORED: readonly Namespace[] = ["spec", "dir", "user", "system"];

export const TABLES = {
  system: KeyName.parse("system:/elektra/mountpoints"),
  user: KeyName.parse("user:/elektra/mountpoints"),
} as const;

/** While one of these keys exists, changes below the name that it holds are recorded. */
export const RECORD_SWITCHES = {
  system: KeyName.parse("system:/elektra/record/config/active"),
  user: KeyName.parse("user:/elektra/record/config/active"),
} as const;

export const CACHE_SWITCH = "system:/elektra/cache/enabled";

const GENERATED = ["version", "modules"];

/** Whether the key comes from a built-in backend, and so can be neither changed nor restored. */
export function isGenerated(name: KeyName): boolean {
  return GENERATED.some((backend) => SYSTEM_TABLE_MOUNT.name.child(backend).contains(name));
}

const NO_KEYS = new KeySet();

function uses(plugins: Record<string, string>): Map<string, ListedPlugin> {
  return new Map(Object.entries(plugins).map(([reference, name]) => [reference, { name, config: NO_KEYS }]));
}

const DUMP_PLUGINS = uses({ backend: "backend", resolver: "resolver_fm_hpu_b", dump: "dump", sync: "sync" });
const DUMP_POSITIONS = Object.entries({
  "get/resolver": "resolver",
  "get/storage": "dump",
  "set/commit": "resolver",
  "set/precommit": "sync",
  "set/resolver": "resolver",
  "set/rollback": "resolver",
  "set/storage": "dump",
});

/** Its keys are made when the first mountpoint that has this file name is opened. */
function dumpFile(path: string): Omit<MountPlan, "name"> {
  let definition: KeySet | undefined;
  const assembly = {
    plugins: DUMP_PLUGINS,
    config: NO_KEYS,
    get definition(): KeySet {
      const positions = (): Key[] =>
        DUMP_POSITIONS.map(([at, reference]) => new Key(`system:/positions/${at}`, reference));
      return (definition ??= new KeySet([new Key("system:/path", path), ...positions()]));
    },
  };
  return { assembly, isDefaultFile: true };
}

function inEveryNamespace(path: string, file: Omit<MountPlan, "name">): MountPlan[] {
  return STORED.map((namespace) => ({ name: KeyName.parse(`${namespace}:${path}`), ...file }));
}

/** The roots, which a mount may replace. */
export const DEFAULT_MOUNTS: readonly MountPlan[] = inEveryNamespace("/", dumpFile("default.ecf"));

export const SYSTEM_TABLE_MOUNT: MountPlan = { name: KeyName.parse("system:/elektra"), ...dumpFile("elektra.ecf") };

/** A file of its own, so that a large or broken default.ecf does not affect every other mountpoint. */
export const USER_TABLE_MOUNT: MountPlan = { name: TABLES.user, ...dumpFile("elektra-mountpoints.ecf") };

/** The other mountpoints below `/elektra`, which no mount may replace. */
export const FIXED_MOUNTS: readonly MountPlan[] = [
  ...GENERATED.map((backend) => ({
    name: SYSTEM_TABLE_MOUNT.name.child(backend),
    assembly: { plugins: uses({ backend }), config: NO_KEYS, definition: NO_KEYS },
  })),
  // Every set looks for this key, so it has a small file to itself.
  { name: KeyName.parse("user:/elektra/record/config"), ...dumpFile("elektra-record-config.ecf") },
  // What libelektra's programs record.
  ...inEveryNamespace("/elektra/record/session", dumpFile("record-session.cfg")),
];

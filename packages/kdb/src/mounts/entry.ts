import { type Key, type KeyName, KeySet, type Namespace } from "@elektra/core";
import { diffKeys, snapshotKeys } from "@elektra/core/internal";
import type { Assembly } from "../plugins/host.js";

/** One mountpoint, as a mount table stores it. */
export interface MountEntry {
  /** The mountpoint, which may be cascading. */
  readonly name: KeyName;
  /** Its keys are at and below this name. */
  readonly root: KeyName;
  readonly keys: KeySet;
}

/** One mountpoint that is in no table: a built-in one, or one that is yet to be stored. */
export interface MountPlan {
  /** The mountpoint, which may be cascading. */
  readonly name: KeyName;
  readonly assembly: Assembly;
  /** Every command reads several of these. Their plugins are known, so phases with nothing to do are left out. */
  readonly isDefaultFile?: boolean;
}

export type MountDefinition = MountEntry | MountPlan;

/** The names at which a mountpoint mounts. */
export function namesOf(name: KeyName): KeyName[] {
  const namespaces: Namespace[] = name.namespace === "cascading" ? ["dir", "user", "system"] : [name.namespace];
  return namespaces.map((namespace) => name.withNamespace(namespace));
}

/** Why nothing can be mounted there, if so. */
export function mountpointFault(name: KeyName): string | undefined {
  if (["proc", "default", "meta"].includes(name.namespace)) return `keys in ${name.namespace}:/ are never stored`;
  return /^\w*:?\/elektra(?:\/|$)/.test(name.toString()) ? "the names below /elektra are reserved" : undefined;
}

/** Copies of the keys at and below `from`, moved to `to`. */
export function rebase(keys: KeySet, from: KeyName, to: KeyName): KeySet {
  return new KeySet(Array.from(keys.below(from), (key: Key) => key.withName(to.join(key.name.relativeTo(from)))));
}

export function sameDefinition(a: MountDefinition, b: MountDefinition): boolean {
  return a === b || ("keys" in a && "keys" in b && diffKeys(snapshotKeys(a.keys), snapshotKeys(b.keys)).length === 0);
}

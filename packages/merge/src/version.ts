import { ElektraError, ErrorCode, type Key, KeyName, KeySet } from "@elektra/core";
import { ownKeys, snapshotKeys } from "@elektra/core/internal";

/** All keys of a set, or those at and below a root. Versions are compared by the names below their roots. */
export type Version = KeySet | { readonly keys: KeySet; readonly root: string | KeyName };

/** One key of a version. */
export interface Entry {
  /** Its name below the root that the versions have in common. */
  readonly name: KeyName;
  /** As it was given, so that it still tells its origin and whether it is secret. */
  readonly given: Key;
  /** Without inherited metadata. */
  readonly own: Key;
}

export function rootOf(version: Version): KeyName {
  return version instanceof KeySet ? KeyName.of("cascading") : KeyName.parse(version.root);
}

/** The keys of a version, in the order of their names below `target`. Below a cascading one they keep their namespace. */
export function entriesBelow(version: Version, target: KeyName): Entry[] {
  const root = rootOf(version);
  const keys = snapshotKeys(version instanceof KeySet ? version : version.keys.below(root));
  const [first, last] = [keys[0]?.name, keys.at(-1)?.name];
  if (target.namespace !== "cascading" && first && last && first.namespace !== last.namespace) {
    const reason =
      `The keys below ${root.toString()} are in ${first.namespace} and in ${last.namespace}, so they cannot all go ` +
      `below ${target.toString()}. Give every root a namespace, or none`;
    throw new ElektraError(ErrorCode.Interface, reason, { module: "merge" });
  }
  const rename = (name: KeyName): KeyName =>
    (target.namespace === "cascading" ? target.withNamespace(name.namespace) : target).join(name.relativeTo(root));
  const stays = root.equals(target);
  return ownKeys(keys).map((own, at) => ({ name: stays ? own.name : rename(own.name), given: keys[at] as Key, own }));
}

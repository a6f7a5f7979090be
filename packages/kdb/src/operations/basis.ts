import { ElektraError, ErrorCode, type Key, type KeyChange, type KeyName, KeySet } from "@elektra/core";
import { basisOf, borrowKeys, diffKeys, setBasis, snapshotKeys } from "@elektra/core/internal";
import type { Mount, Revision } from "../mounts/mount.js";
import type { Memos } from "../plugins/run.js";
import type { Reading } from "./read.js";
import { covers, coversAll, type Scope } from "./scope.js";

/** What one key set was read from, or last stored as. A set is judged against it. */
export interface Basis {
  readonly scopes: readonly Scope[];
  readonly links: readonly KeyName[];
  readonly revisions: ReadonlyMap<Mount, Revision>;
  readonly memos: Memos;
  /** The keys that the key set had then. */
  readonly visible: readonly Key[];
}

/** A set as the caller meant it at the moment of the call. */
export interface SetRequest {
  readonly keys: KeySet;
  readonly scope: Scope;
  readonly basis: Basis;
  readonly current: readonly Key[];
  /** Those that are to be stored. */
  readonly changes: readonly KeyChange[];
}

const NEVER_READ: Basis = { scopes: [], links: [], revisions: new Map(), memos: new Map(), visible: [] };

export function basisOfReading({ scope, links, revisions, memos, visible }: Reading): Basis {
  return { scopes: [scope], links, revisions, memos, visible };
}

export function basisOfKeys(keys: KeySet): Basis {
  return (basisOf(keys) as Basis | undefined) ?? NEVER_READ;
}

export function handOut(reading: Reading): KeySet {
  const keys = borrowKeys(reading.visible);
  setBasis(keys, basisOfReading(reading));
  return keys;
}

function isLinked({ links }: Basis, name: KeyName): boolean {
  return covers({ parents: links, exact: true }, name);
}

export function wasRead(basis: Basis, name: KeyName): boolean {
  return basis.scopes.some((scope) => covers(scope, name)) || isLinked(basis, name);
}

export function takeRequest(keys: KeySet, scope: Scope): SetRequest {
  if (!(keys instanceof KeySet))
    throw new ElektraError(ErrorCode.Interface, "set takes a KeySet, and then its parent", { module: "kdb" });
  const basis = basisOfKeys(keys);
  const current = snapshotKeys(keys);
  const all = diffKeys(basis.visible, current);
  const isStored = !["proc", "default"].includes(all[0]?.name.namespace ?? "");
  if (isStored && coversAll(scope, all)) return { keys, scope, basis, current, changes: all };
  const changes = all.filter(({ name, before, after }) => {
    if (name.namespace === "default" && before && after)
      throw misuse(name, "is a default, which is never stored. Add a key in user:/ or another namespace");
    if (name.namespace === "proc" || name.namespace === "default") return false;
    if (covers(scope, name) || isLinked(basis, name)) return true;
    // A change elsewhere in what was read may wait for a set of its own. Any other would never be stored.
    if (wasRead(basis, name)) return false;
    throw misuse(name, `is not below ${scope.parents.join(" or ")}, so this set would not store it`);
  });
  return { keys, scope, basis, current, changes };
}

export function misuse(name: KeyName, reason: string): ElektraError {
  return new ElektraError(ErrorCode.Interface, `${name.toString()} ${reason}`, { module: "kdb", key: name.toString() });
}

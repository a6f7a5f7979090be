import { type ElektraError, KeyName } from "@elektra/core";
import type { Recording } from "../recording/recording.js";

/** Which keys an operation is about. */
export interface Scope {
  readonly parents: readonly KeyName[];
  /** The keys of these very names, and not those below them, so that nested mountpoints stay closed. */
  readonly exact?: boolean;
  /** Told of each mountpoint that cannot be read, which is then left out instead of failing the get. */
  readonly onBroken?: (error: ElektraError) => void;
  /** A set is not refused for invalid keys, nor for a specification that cannot be read. */
  readonly unchecked?: boolean;
  /** The faults of the keys are not warnings, because the caller takes them from the reading. */
  readonly keepsFaults?: boolean;
  /** A set follows, which parses the files anyway, so the cache would not help. */
  readonly isForUpdate?: boolean;
  /** The set is the undo of a recording. */
  readonly recording?: Recording;
}

export function covers({ parents, exact }: Scope, name: KeyName): boolean {
  return parents.some((parent) => parent.contains(name) && !(exact && name.isBelow(parent)));
}

/** A quick way to know that the scope covers all of some sorted changes. If it says no, it still may. */
export function coversAll({ parents, exact }: Scope, changes: readonly { readonly name: KeyName }[]): boolean {
  const [first, last] = [changes[0]?.name, changes.at(-1)?.name];
  if (exact || !first || first.namespace !== last?.namespace) return false;
  return parents.some((parent) => parent.contains(first) && parent.contains(last));
}

/** Whether a name is in the scope or among its links, whatever its namespace. */
export function inAnyNamespace({ parents, exact }: Scope, links: readonly KeyName[] = []): (name: KeyName) => boolean {
  const cascading = (name: KeyName): KeyName => name.withNamespace("cascading");
  const own = { parents: parents.map(cascading), exact };
  const linked = { parents: links.map(cascading), exact: true };
  return (name) => covers(own, name) || covers(linked, name);
}

/** A plugin may put any text into an error's `key`. */
export function subjectOf({ key }: ElektraError): KeyName | undefined {
  try {
    return key === undefined ? undefined : KeyName.parse(key);
  } catch {
    return undefined;
  }
}

/** Passes on the warnings about the keys that were asked for. Whoever asks for a specification hears of its defaults. */
export function warnerFor(
  scope: Scope,
  links: readonly KeyName[],
  warn: (warning: ElektraError) => void,
): (warning: ElektraError) => void {
  return (warning) => {
    const name = subjectOf(warning);
    const isAskedFor =
      !name ||
      covers(scope, name) ||
      covers({ parents: links, exact: true }, name) ||
      (name.namespace === "default" && covers(scope, name.withNamespace("spec")));
    if (isAskedFor) warn(warning);
  };
}

import { type ElektraError, ErrorCode, Key, KeySet } from "@elektra/core";
import { keyError, withOrigin } from "@elektra/core/plugin";

/**
 * libelektra lets a key of the overlay replace the application's, so the overlay holds whole keys. This entry lists the
 * metadata that the user changed, so that the rest follows new versions of the application.
 */
const CHANGED = "specload/changed";

type Permit = (original: string | undefined, wanted: string | undefined) => boolean;

const PERMITS = new Map<string, Permit>([
  ["default", (_original, wanted) => wanted !== undefined],
  ["description", () => true],
  ["opt/help", () => true],
  ["type", (original) => original === undefined],
]);

function differences(original: Key, key: Key): string[] {
  const names = new Set([...original.metaEntries(), ...key.metaEntries()].map(([name]) => name));
  return [...names].filter((name) => original.getMeta(name) !== key.getMeta(name));
}

function isPermitted(name: string, original: Key, key: Key): boolean {
  return PERMITS.get(name)?.(original.getMeta(name), key.getMeta(name)) ?? false;
}

/** The application's keys with the user's changes. `warn` hears of changes that are not permitted, and left out. */
export function applyOverlay(base: KeySet, overlay: KeySet, warn: (warning: ElektraError) => void): KeySet {
  const merged = new KeySet(base);
  for (const entry of overlay) {
    const original = base.lookup(entry.name) ?? new Key(entry.name);
    const key = entry.origin ? withOrigin(original, entry.origin) : original.dup();
    for (const name of entry.getMeta(CHANGED)?.split(" ") ?? differences(original, entry)) {
      if (isPermitted(name, original, entry)) key.setMeta(name, entry.getMeta(name));
      else if (name !== "" && original.getMeta(name) !== entry.getMeta(name))
        warn(refusal(entry, `differs from the application in ${name}, which is ignored`));
    }
    merged.append(key);
  }
  return merged;
}

/** The overlay that turns `base` into `keys`. The entries of keys that are still as `shown` stay as they are. */
export function reviseOverlay(keys: KeySet, { base, overlay, shown }: Layers): KeySet {
  const revised = new KeySet(overlay);
  for (const key of shown) {
    if (keys.lookup(key.name)) continue;
    if (base.lookup(key.name)) throw refusal(key, "belongs to the application, and cannot be removed");
    revised.remove(key.name);
  }
  for (const key of keys) {
    if (shown.lookup(key.name)?.equals(key)) continue;
    const original = base.lookup(key.name);
    if (original?.equals(key)) revised.remove(key.name);
    else revised.append(entryOf(key, original ?? new Key(key.name)));
  }
  return revised;
}

/** One revision of a specification. */
export interface Layers {
  readonly base: KeySet;
  readonly overlay: KeySet;
  /** The two together. */
  readonly shown: KeySet;
}

function entryOf(key: Key, original: Key): Key {
  if (!new Key(key.name, key.value).equals(new Key(key.name, original.value)))
    throw refusal(key, "cannot be given another value");
  const changed = differences(original, key);
  const forbidden = changed.find((name) => !isPermitted(name, original, key));
  if (forbidden !== undefined) throw refusal(key, `cannot have this change of ${forbidden}`);
  return key.dup().setMeta(CHANGED, changed.join(" "));
}

function refusal(key: Key, reason: string): ElektraError {
  const note =
    "An application's specification allows changing description and opt/help, setting default, and adding type";
  return keyError(ErrorCode.Resource, key, reason, { module: "specload", note });
}

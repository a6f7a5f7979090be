import { type Key, type KeyChange, KeySet } from "@elektra/core";
import { ownKeys, snapshotKeys } from "@elektra/core/internal";
import { isSecret } from "@elektra/core/plugin";
import { keyAsJson, quoted } from "../key-display.js";

/** A key that is secret on one side is shown on neither. Its metadata may repeat the value. */
function isMasked({ before, after }: KeyChange): boolean {
  return [before, after].some((key) => key && isSecret(key));
}

function withoutInherited(key: Key): Key {
  return ownKeys(snapshotKeys(new KeySet([key])))[0] as Key;
}

/** A line for each side. Of a key that both have, it shows only the metadata that differs. */
export function changeLines(change: KeyChange, shows: (metadata: string) => boolean): string[] {
  const [before, after] = [change.before, change.after].map((key) => key && withoutInherited(key));
  const line = (sign: string, key: Key | undefined, other: Key | undefined): string[] => {
    if (!key) return [];
    const meta = key
      .metaEntries()
      .filter(([name, value]) => shows(name) && other?.getMeta(name) !== value)
      .map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
    return [`${sign}${change.name.toString()} = ${isMasked(change) ? "[secret]" : quoted(key) + meta.join("")}`];
  };
  return [...line("-", before, after), ...line("+", after, before)];
}

export function changeAsJson(change: KeyChange): object {
  const { name } = change;
  const [before, after] = [change.before, change.after].map((key) => {
    if (!key) return null;
    return isMasked(change)
      ? { name, value: "[secret]", origin: key.origin ?? null }
      : keyAsJson(withoutInherited(key));
  });
  return { name, before, after };
}

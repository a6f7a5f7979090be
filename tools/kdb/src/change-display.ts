import { type Key, type KeyChange, KeySet } from "@elektra/core";
import { ownKeys, snapshotKeys } from "@elektra/core/internal";
import { isSecret } from "@elektra/core/plugin";
import { keyAsJson, quoted, SECRET } from "./key-display.js";
import { oneLine, type Output } from "./output.js";

/** A key that is secret in one version is shown in none. Nor is its metadata, which may repeat the value. */
export function isMasked(versions: readonly (Key | undefined)[]): boolean {
  return versions.some((key) => key && isSecret(key));
}

function withoutInherited(key: Key): Key {
  return ownKeys(snapshotKeys(new KeySet([key])))[0] as Key;
}

/** The value of one version, and these entries of its metadata. */
export function versionText(key: Key, masked: boolean, metadata: readonly (readonly [string, string])[] = []): string {
  return masked
    ? SECRET
    : [quoted(key), ...metadata.map(([name, value]) => `${name}=${JSON.stringify(value)}`)].join(" ");
}

/** A line for each side. Of a key that both have, it shows only the metadata that differs. */
export function changeLines(change: KeyChange, shows: (metadata: string) => boolean = () => true): string[] {
  const masked = isMasked([change.before, change.after]);
  const [before, after] = [change.before, change.after].map((key) => key && withoutInherited(key));
  const line = (sign: string, key: Key | undefined, other: Key | undefined): string[] => {
    if (!key) return [];
    const metadata = key.metaEntries().filter(([name, value]) => shows(name) && other?.getMeta(name) !== value);
    return [oneLine(`${sign}${change.name.toString()} = ${versionText(key, masked, metadata)}`)];
  };
  return [...line("-", before, after), ...line("+", after, before)];
}

/** Both sides on one line. */
export function changeSummary({ name, before, after }: KeyChange): string {
  if (!after) return oneLine(`- ${name.toString()}`);
  const masked = isMasked([before, after]);
  const [old, now] = [before && versionText(before, masked), versionText(after, masked)];
  const remark = old === undefined || masked ? "" : ` (${old === now ? "its metadata changed" : `was ${old}`})`;
  return oneLine(`${before ? "~" : "+"} ${name.toString()} = ${now}${remark}`);
}

export function changeAsJson(change: KeyChange): object {
  const { name } = change;
  const masked = isMasked([change.before, change.after]);
  const [before, after] = [change.before, change.after].map((key) => {
    if (!key) return null;
    return masked ? { name, value: SECRET, origin: key.origin ?? null } : keyAsJson(withoutInherited(key));
  });
  return { name, before, after };
}

export function paintChange(output: Output, line: string): string {
  return /^[+-]/.test(line) ? output.paint(line, line.startsWith("+") ? "green" : "red") : line;
}

import type { Key } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";

export const SECRET = "[secret]";

/** A value as libelektra prints it: bytes as `\x0\xff`, null as nothing. */
export function printable({ value }: Key): string {
  return value instanceof Uint8Array ? Array.from(value, (byte) => `\\x${byte.toString(16)}`).join("") : (value ?? "");
}

/** A value within a report, on one line. A secret is not shown. */
export function quoted(key: Key): string {
  if (isSecret(key)) return SECRET;
  return key.value instanceof Uint8Array ? printable(key) : JSON.stringify(key.value);
}

/** A key as `--json` shows it. */
export function keyAsJson(key: Key): object {
  const { name, value, origin = null } = key;
  const content =
    value instanceof Uint8Array ? { value: Buffer.from(value).toString("base64"), encoding: "base64" } : { value };
  return { name, ...content, meta: Object.fromEntries(key.metaEntries()), origin };
}

/** The metadata that says something about the key, and not about its place in a file. A secret's default is left out. */
export function shownMetadata(key: Key): [string, string][] {
  const isShown = (entry: string): boolean =>
    entry === "default" ? !isSecret(key) : !/^(?:comment|internal|order|origvalue)(?:\/|$)/.test(entry);
  return key.metaEntries().filter(([entry]) => isShown(entry));
}

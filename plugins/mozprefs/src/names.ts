import { KeyName } from "@elektra/core";

/** The function that sets a preference, by the first level of its key. */
export const FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ["lock", "lockPref"],
  ["pref", "pref"],
  ["sticky", "sticky_pref"],
  ["user", "user_pref"],
]);

export function keyNameOf(parent: KeyName, kind: string, preference: string): KeyName {
  return KeyName.of(parent.namespace, [...parent.parts, kind, ...preference.split(".")]);
}

/** Undefined for a key that is not below one of the kinds. */
export function preferenceOf(parent: KeyName, name: KeyName): { kind: string; preference: string } | undefined {
  const [kind = "", ...levels] = name.parts.slice(parent.parts.length);
  return FUNCTIONS.has(kind) && levels.length > 0 ? { kind, preference: levels.join(".") } : undefined;
}

import type { Key } from "@elektra/core";
import { LAYOUT_METADATA } from "@elektra/core/format";

/** `spelling`, `comment` and `order` are layout: they tell how a file shows the key, and not what it means. */
export type Role = "meaning" | "array" | "spelling" | "comment" | "order";

export function roleOf(name: string): Role {
  if (name === "comment" || name.startsWith("comment/")) return "comment";
  if (name === "array" || name === "order") return name;
  return name.startsWith("internal/") || LAYOUT_METADATA.includes(name) ? "spelling" : "meaning";
}

export function entriesOf(key: Key | undefined, ...roles: Role[]): [name: string, value: string][] {
  return key?.metaEntries().filter(([name]) => roles.includes(roleOf(name))) ?? [];
}

/** Text that is the same for the same value, and for no other. */
export function valuePrint({ value }: Key): string {
  return typeof value === "string" ? `"${value}` : value === null ? "null" : `[${value.join()}`;
}

/** Text that is the same for keys that differ in name and layout alone. */
export function meaningPrint(key: Key | undefined): string {
  return key ? JSON.stringify(entriesOf(key, "meaning", "array")) + valuePrint(key) : "";
}

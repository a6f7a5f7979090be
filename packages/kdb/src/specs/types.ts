import type { Key } from "@elektra/core";
import { isNumberType, parseBoolean } from "@elektra/core/format";
import { inheritedFrom, ownKeys, readOnlyKeys, snapshotKeys } from "@elektra/core/internal";

function storedType(key: Key): string | undefined {
  const type = inheritedFrom(key, "type") && key.getMeta("type");
  if (type === undefined || typeof key.value !== "string" || key.origin) return undefined;
  if (type === "boolean") return parseBoolean(key.value) === undefined ? undefined : type;
  if (!isNumberType(type)) return type === "string" ? type : undefined;
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(key.value) ? type : undefined;
}

/**
 * The keys as a format with types of its own stores them. A new key has no spelling yet, so its specification decides
 * whether it is written as `80` or as `"80"`.
 */
export function typedOwnKeys(keys: readonly Key[]): readonly Key[] {
  const all = ownKeys(keys);
  if (all === keys) return keys;
  const typed = all.map((own, at) => {
    const type = own.getMeta("type") === undefined ? storedType(keys[at] as Key) : undefined;
    return type === undefined ? own : own.dup().setMeta("type", type);
  });
  return snapshotKeys(readOnlyKeys(typed));
}

import { arrayPart, Key, KeyName, KeySet } from "@elektra/core";

/** Keys as a JSON file of that value has them. */
export function tree(value, root = "user:/t") {
  const keysOf = (item, name) => {
    if (item === null || typeof item === "string") return [new Key(name, item)];
    if (!Array.isArray(item)) return Object.entries(item).flatMap(([part, child]) => keysOf(child, name.child(part)));
    const array = item.length === 0 ? "" : arrayPart(item.length - 1);
    return [new Key(name, "", { array }), ...item.flatMap((child, at) => keysOf(child, name.child(arrayPart(at))))];
  };
  return new KeySet(keysOf(value, KeyName.parse(root)));
}

export const plain = (keys) => [...keys].map((key) => [key.name.toString(), key.value, ...key.metaEntries()]);

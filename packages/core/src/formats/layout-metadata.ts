import type { Key } from "../keys/key.js";

// These names are libelektra's, and travel with keys from any format to any other.

/** Metadata that tells how a key is spelled in its file, and nothing about the key. */
export const LAYOUT_METADATA: readonly string[] = ["order", "origvalue", "tomltype"];

/** Whether the key is there only to stand for a map, as a table of TOML is. */
export function standsForMap(key: Key): boolean {
  return ["simpletable", "inlinetable"].includes(key.getMeta("tomltype") ?? "");
}

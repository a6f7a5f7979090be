import { Key } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";

/** The release of libelektra whose files and commands are shared. */
export const COMPATIBLE_VERSION = { KDB_VERSION: "0.11.0", SO_VERSION: "5" } as const;

function entries(): Record<string, string> {
  const [major = "", minor = "", patch = ""] = COMPATIBLE_VERSION.KDB_VERSION.split(".");
  return {
    "": "The release of libelektra that this implementation is compatible with",
    constants: "",
    "constants/KDB_VERSION": COMPATIBLE_VERSION.KDB_VERSION,
    "constants/KDB_VERSION_MAJOR": major,
    "constants/KDB_VERSION_MINOR": minor,
    "constants/KDB_VERSION_PATCH": patch,
    "constants/SO_VERSION": COMPATIBLE_VERSION.SO_VERSION,
    infos: "",
    "infos/author": "The Elektra in TypeScript authors",
    "infos/description": "Elektra in TypeScript, an independent implementation",
    "infos/licence": "BSD",
    "infos/version": "1",
  };
}

export const version: Plugin = definePlugin({
  name: "version",
  description: "Tells which release of libelektra this is compatible with",
  provides: ["version"],
  placements: ["backend"],

  get(keys, { phase, parent, source }) {
    if (phase === "resolver") source.unchanged = true;
    if (phase === "storage")
      keys.append(Object.entries(entries()).map(([path, value]) => new Key(parent.join(path), value)));
  },
});

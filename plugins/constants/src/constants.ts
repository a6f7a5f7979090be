import { ErrorCode, Key, KeySet } from "@elektra/core";
import { definePlugin, keyError, type Paths, type Plugin, withOrigin } from "@elektra/core/plugin";

const VERSION_PARTS = ["KDB_VERSION_MAJOR", "KDB_VERSION_MINOR", "KDB_VERSION_PATCH", "SO_VERSION"];

/** The names are libelektra's, which has these values from its build. */
function settings({ system, spec }: Paths): Record<string, string> {
  return {
    "": "The constants of this installation",
    cmake: "Where files are, and which plugins are the default",
    "cmake/KDB_DB_DIR": ".dir",
    "cmake/KDB_DB_FILE": "default.ecf",
    "cmake/KDB_DB_HOME": "/home",
    "cmake/KDB_DB_INIT": "elektra.ecf",
    "cmake/KDB_DB_SPEC": spec ?? (process.env["KDB_DB_SPEC"] || "/usr/share/elektra/specification"),
    "cmake/KDB_DB_SYSTEM": system ?? (process.env["KDB_DB_SYSTEM"] || "/etc/kdb"),
    "cmake/KDB_DB_USER": ".config",
    "cmake/KDB_DEFAULT_RESOLVER": "resolver_fm_hpu_b",
    "cmake/KDB_DEFAULT_STORAGE": "dump",
    macros: "Modes of private files, and the characters of key names",
    "macros/KDB_DIR_MODE": "0100",
    "macros/KDB_FILE_MODE": "0600",
    "macros/KDB_PATH_ESCAPE": String.raw`'\\'`,
    "macros/KDB_PATH_SEPARATOR": "'/'",
    version: "The release of libelektra that this is compatible with",
  };
}

/** Elektra's folders, defaults and version, as read-only keys. */
const constants: Plugin = definePlugin({
  name: "constants",
  description: "Tells Elektra's folders, default plugins and version",
  provides: ["storage/info"],
  // libelektra refuses a mountpoint whose resolver writes while its storage does not.
  placements: ["getstorage", "setstorage"],

  async get(keys, { parent, paths, run }) {
    const told = new KeySet();
    await run("version", told, { id: "constants" });
    const version = (name: string): string => told.lookup(parent.join(`constants/${name}`))?.text ?? "";
    const values = {
      ...settings(paths),
      ...Object.fromEntries(VERSION_PARTS.map((name) => [`version/${name}`, version(name)])),
      "version/version/KDB_VERSION": version("KDB_VERSION"),
    };
    for (const [path, value] of Object.entries(values))
      keys.append(withOrigin(new Key(parent.join(path), value), { file: "(built in)" }));
  },

  set(_keys, { changes: [change] }) {
    if (change) throw keyError(ErrorCode.Semantic, change.name, "is read-only", { module: "constants" });
  },
});

export default constants;

import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";

// Finds installed plugin packages. The working directory is never searched, because it is not trusted.

const PREFIXES = ["@elektra/plugin-", "elektra-plugin-"];

function foldersAbove(path: string): string[] {
  return path === dirname(path) ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

/** The node_modules folders of `KDB_PLUGIN_PATH`, and those that the program and this package see, in that order. */
function moduleFolders(): string[] {
  const listed = (process.env["KDB_PLUGIN_PATH"] ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const script = process.argv[1] ?? "";
  // An application's CommonJS bundle has no import.meta.
  const own = (import.meta.url as string | undefined) ?? "";
  const importers = [
    isAbsolute(script) && existsSync(script) && realpathSync.native(script),
    own.startsWith("file:") && fileURLToPath(own),
  ];
  const folders = [...listed, ...importers.flatMap((importer) => (importer ? foldersAbove(importer) : []))];
  return [...new Set(folders)].map((folder) => join(folder, "node_modules")).filter((folder) => existsSync(folder));
}

/** If a package with this plugin is installed: a function that resolves its entry file. */
export function findPluginPackage(name: string): (() => string) | undefined {
  for (const folder of moduleFolders()) {
    const found = PREFIXES.map((prefix) => prefix + name).find((candidate) =>
      existsSync(join(folder, candidate, "package.json")),
    );
    if (found !== undefined) return () => process.getBuiltinModule("node:module").createRequire(folder).resolve(found);
  }
  return undefined;
}

export function pluginFolder(name: string): string | undefined {
  const candidates = moduleFolders().flatMap((folder) => PREFIXES.map((prefix) => join(folder, prefix + name)));
  return candidates.find((folder) => existsSync(folder));
}

export function installedPluginNames(): string[] {
  const entries = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
  return moduleFolders()
    .flatMap((folder) => [...entries(folder), ...entries(join(folder, "@elektra")).map((entry) => `@elektra/${entry}`)])
    .flatMap((entry) =>
      PREFIXES.filter((prefix) => entry.startsWith(prefix)).map((prefix) => entry.slice(prefix.length)),
    );
}

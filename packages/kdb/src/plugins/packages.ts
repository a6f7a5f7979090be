import { existsSync, readdirSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, isAbsolute, join } from "node:path";

// Finds installed plugin packages. The working directory is never searched, because it is not trusted.

const PREFIXES = ["@elektra/plugin-", "elektra-plugin-"];

/** The node_modules folders that `KDB_PLUGIN_PATH`, the program and this package see, in that order. */
function moduleFolders(): string[] {
  const listed = (process.env["KDB_PLUGIN_PATH"] ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const script = process.argv[1];
  // An application's CommonJS bundle has no import.meta.
  const importers = [
    script && isAbsolute(script) && existsSync(script) && realpathSync(script),
    import.meta.url as string | undefined,
  ];
  const searched = importers.flatMap((importer) =>
    importer ? (createRequire(importer).resolve.paths("elektra") ?? []) : [],
  );
  return [...new Set([...listed.map((folder) => join(folder, "node_modules")), ...searched])];
}

/** If a package with this plugin is installed: a function that resolves its entry file. */
export function findPluginPackage(name: string): (() => string) | undefined {
  for (const folder of moduleFolders()) {
    const found = PREFIXES.map((prefix) => prefix + name).find((candidate) =>
      existsSync(join(folder, candidate, "package.json")),
    );
    if (found !== undefined) return () => createRequire(join(dirname(folder), "index.js")).resolve(found);
  }
  return undefined;
}

export function installedPluginNames(): string[] {
  const entries = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
  return moduleFolders()
    .flatMap((folder) => [...entries(folder), ...entries(join(folder, "@elektra")).map((entry) => `@elektra/${entry}`)])
    .flatMap((entry) =>
      PREFIXES.filter((prefix) => entry.startsWith(prefix)).map((prefix) => entry.slice(prefix.length)),
    );
}

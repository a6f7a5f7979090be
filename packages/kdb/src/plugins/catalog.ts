import type { Contract } from "@elektra/core/plugin";

// What must be known of a plugin before it is loaded, or when it is not installed.

const ALIASES = new Map(
  Object.entries({
    dump: ["storage"],
    json: ["yajl"],
    postgres: ["db_backend"],
    python: ["python2"],
    resolver: ["wresolver"],
    template: ["cpptemplate", "doc"],
    xml: ["xerces"],
    yaml: ["yamlcpp", "yamlsmith", "yambi", "yanlr"],
  }).flatMap(([name, aliases]) => aliases.map((alias) => [alias, name] as const)),
);

const FILE_NAMES: readonly [format: string, pattern: RegExp][] = [
  ["json", /\.(?:jsonc?|webmanifest|code-workspace)$|^\.(?:babel|swc|jshint)rc$|^composer\.lock$/],
  ["dump", /\.(?:ecf|dump)$/],
  ["yaml", /\.ya?ml$/],
  ["toml", /\.toml$/],
  ["xml", /\.xml$/],
  ["ini", /\.ini$/],
  ["csvstorage", /\.csv$/],
  ["mini", /\.properties$/],
  ["dotenv", /\.env$|^\.env\./],
  ["quickdump", /\.(?:quickdump|eqd)$/],
];

/** The name of the package's plugin, for any name by which it may be asked for. */
export function canonicalName(name: string): string {
  return name.startsWith("resolver_") ? "resolver" : (ALIASES.get(name) ?? name);
}

/** The format that a file's name tells, if it does. */
export function formatOf(path: string): string | undefined {
  const name = (path.split(/[\\/]/).at(-1) ?? "").toLowerCase();
  return FILE_NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Every word by which another contract may refer to this one. */
export function rolesOf({ name, aliases = [], provides = [] }: Contract): string[] {
  return [name, ...aliases, ...provides.flatMap((role) => [role, ...role.split("/")])];
}

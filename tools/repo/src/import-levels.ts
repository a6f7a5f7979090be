import { dirname, relative, resolve, sep } from "node:path";
import type { Manifest, Package } from "./workspace.js";

/** A package imports only from lower layers. */
const LAYERS: Readonly<Record<string, number>> = {
  core: 0,
  builder: 1,
  merge: 1,
  kdb: 2,
  highlevel: 3,
  testing: 3,
  cli: 4,
};
const TOOLS = 5;

/** The entry points of core that every plugin shares with the command. */
export const SHARED_CORE = ["@elektra/core", "@elektra/core/format", "@elektra/core/plugin"];
/** Its other ones for plugins, each with a folder of its name. See decisions/toolkits.md. */
const TOOLKITS = ["backend", "rules", "secrets"];

function layerOf(name: string): number {
  return name.startsWith("@elektra/plugin-") ? 1 : (LAYERS[name.replace("@elektra/", "")] ?? TOOLS);
}

/** Why a source file of `owner` may not import `specifier`, if it may not. */
export function importFault(
  specifier: string,
  file: string,
  owner: Package,
  all: readonly Package[],
): string | undefined {
  const { manifest, folder, group } = owner;
  const [top = ""] = relative(resolve(folder, "src"), file).split(sep);
  if (manifest.name === "@elektra/core" && TOOLKITS.includes(top)) {
    const isAllowed = SHARED_CORE.includes(specifier) || /^\.\/[^/]+$/.test(specifier);
    return isAllowed ? undefined : "A toolkit imports its own files, and the rest of core by name, as a plugin does";
  }
  if (specifier.startsWith(".") || specifier.startsWith("/")) {
    const leaves = relative(resolve(folder, "src"), resolve(dirname(file), specifier)).split(sep)[0] === "..";
    return leaves ? "A relative import must stay in its own package's source" : undefined;
  }
  if (manifest.name === "@elektra/core") return "@elektra/core imports nothing, so that it runs in a browser";
  if (specifier.startsWith("node:")) return undefined;

  const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  const range = declaredRange(manifest, name);
  const target = all.find((candidate) => candidate.manifest.name === name)?.manifest;
  if (target) {
    if (group === "plugins" && name !== "@elektra/core")
      return "Of all @elektra packages, a plugin imports @elektra/core alone";
    if (layerOf(name) >= layerOf(manifest.name)) return `${name} is not in a lower layer than ${manifest.name}`;
    if (!Object.hasOwn(target.exports ?? {}, `.${subpath}`)) return `${specifier} is private to ${name}`;
    if (group === "plugins" && subpath === "/internal") return "A plugin may not import an internal entry point";
    if (group === "plugins" && !manifest.peerDependencies?.[name])
      return "A plugin has @elektra/core as a peer dependency";
    if (subpath === "/internal" && range !== "workspace:*")
      return `To import ${specifier}, pin its exact version with workspace:*`;
  }
  return range === undefined ? `${name} is not a dependency of ${manifest.name}` : undefined;
}

/** The command is bundled, so its development dependencies go with it. */
function declaredRange(manifest: Manifest, name: string): string | undefined {
  const bundled = manifest.name === "@elektra/cli" ? manifest.devDependencies?.[name] : undefined;
  return manifest.dependencies?.[name] ?? manifest.peerDependencies?.[name] ?? bundled;
}

import type { Manifest, Package } from "./workspace.js";

/** The packages that npm would fetch for this one, if they were on a registry. */
function required({ dependencies = {}, peerDependencies = {}, peerDependenciesMeta = {} }: Manifest): string[] {
  const peers = Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta[name]?.optional);
  return [...Object.keys(dependencies), ...peers];
}

/**
 * The named packages and all of the workspace that they need, sorted by name.
 * `@elektra/` and `plugin-` may be left out of a name.
 */
export function packList(words: readonly string[], workspace: readonly Package[]): Package[] {
  const published = new Map(workspace.flatMap((each) => (each.manifest.private ? [] : [[each.manifest.name, each]])));
  const chosen = new Set(
    words.map((word) => {
      const found =
        published.get(word) ?? published.get(`@elektra/${word}`) ?? published.get(`@elektra/plugin-${word}`);
      if (found) return found;
      const libraries = [...published.values()].filter(({ group }) => group !== "plugins");
      const names = libraries.map(({ manifest }) => manifest.name.replace("@elektra/", "")).join(", ");
      throw new Error(`There is no package ${word}. Name ${names}, or a plugin of docs/plugin-list.md`);
    }),
  );
  // A set's iterator also visits what is added meanwhile.
  for (const { manifest } of chosen) {
    for (const needed of required(manifest).flatMap((name) => published.get(name) ?? [])) chosen.add(needed);
  }
  return [...chosen].sort((a, b) => (a.manifest.name < b.manifest.name ? -1 : 1));
}

/** The name that npm and pnpm give a package's tarball. */
export function tarballName({ name, version }: Manifest): string {
  return `${name.replace("@", "").replace("/", "-")}-${version}.tgz`;
}

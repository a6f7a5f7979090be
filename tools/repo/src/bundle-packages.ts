import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { SHARED_CORE } from "./import-levels.js";
import { workspacePackages } from "./workspace.js";

// Node takes about a millisecond for each ES module that it loads. So a package that every application starts with
// exports from dist/joined, where its compiled files are one. What it imports dynamically is still run on demand.

const FOLDER = "dist/joined";

/** Importing a built-in module evaluates all of its exports, for which `node:fs` alone loads a dozen others. */
const lazyBuiltIns: Plugin = {
  name: "lazy-built-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "built-in" }));
    bundler.onLoad({ filter: /./, namespace: "built-in" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

const OPTIONS: BuildOptions = {
  plugins: [lazyBuiltIns],
  minifyWhitespace: true,
  lineLimit: 120,
  bundle: true,
  format: "esm",
  platform: "neutral",
  packages: "external",
  target: "node20",
};

async function exportsOf(options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({ ...OPTIONS, ...options, write: false, metafile: true });
  return Object.values(metafile.outputs)[0]?.exports ?? [];
}

/** Entry points must share their classes, so each re-exports its names from one file that has them all. */
async function joinFiles(folder: string, entries: readonly string[]): Promise<void> {
  const outdir = join(folder, FOLDER);
  const resolveDir = join(folder, "dist");
  const lines: string[] = [];
  for (const entry of entries) {
    const names = await exportsOf({ entryPoints: [join(resolveDir, entry)] });
    const alias = (name: string): string => (entries.length === 1 ? name : `${basename(entry, ".js")}_${name}`);
    lines.push(`export { ${names.map((name) => `${name} as ${alias(name)}`).join(", ")} } from "./${entry}";`);
    writeFileSync(
      join(outdir, entry),
      `export { ${names.map((name) => `${alias(name)} as ${name}`).join(", ")} } from "./all.js";\n`,
    );
  }
  const outfile = join(outdir, entries.length === 1 ? String(entries[0]) : "all.js");
  await build({ ...OPTIONS, absWorkingDir: resolveDir, stdin: { contents: lines.join("\n"), resolveDir }, outfile });
}

for (const { folder, manifest } of workspacePackages()) {
  const entries = Object.entries(manifest.exports ?? {}).flatMap(([path, target]) =>
    typeof target === "string" || !target.default.startsWith(`./${FOLDER}/`)
      ? []
      : [{ path, file: basename(target.default) }],
  );
  if (entries.length === 0) continue;
  // A toolkit imports the rest of core by name, and few programs need one.
  const isToolkit = ({ path }: { path: string }): boolean =>
    manifest.name === "@elektra/core" && path !== "./internal" && !SHARED_CORE.includes(manifest.name + path.slice(1));
  rmSync(join(folder, FOLDER), { recursive: true, force: true });
  mkdirSync(join(folder, FOLDER));
  await joinFiles(
    folder,
    entries.filter((entry) => !isToolkit(entry)).map(({ file }) => file),
  );
  for (const { file } of entries.filter(isToolkit)) await joinFiles(folder, [file]);
}

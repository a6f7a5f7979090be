import { chmodSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { ROOT } from "./workspace.js";

// Bundles the kdb command. Node parses all of a file before it runs any, so each package that the command imports
// dynamically becomes a chunk of its own, and costs nothing until it is needed.

const FOLDER = join(ROOT, "tools/kdb");

const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  write: false,
  // createRequire, its one user, takes a path as well as a URL.
  define: { "import.meta.url": "__filename" },
};

const chunkFile = (name: string): string => `chunks/${name.replace("@elektra/", "")}.cjs`;

function splitOff(chunks: Set<string>): Plugin {
  return {
    name: "chunks",
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/chunks\// }, ({ path }) => ({ path, external: true }));
      bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
        kind === "dynamic-import" && !path.startsWith("node:") ? { path, namespace: "chunk" } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: "chunk" }, ({ path }) => {
        chunks.add(path);
        return { contents: `module.exports = require("./${chunkFile(path)}");` };
      });
    },
  };
}

/** A chunk uses the command's copy of core, which tools/kdb/src/shared-core.ts offers. */
const sharedCore: Plugin = {
  name: "shared-core",
  setup(bundler) {
    bundler.onResolve({ filter: /^@elektra\/core/ }, ({ path }) => ({ path, namespace: "core" }));
    bundler.onLoad({ filter: /./, namespace: "core" }, async ({ path }) => {
      const names = Object.keys((await import(path)) as object).join(", ");
      return { contents: `export const { ${names} } = globalThis[Symbol.for("elektra.core")]["${path}"];` };
    });
  },
};

/** Replaces the file in one step, so that a command which is running never sees half of it. */
async function emit(file: string, options: BuildOptions): Promise<void> {
  const { outputFiles = [] } = await build({ ...COMMON, ...options });
  const path = join(FOLDER, "dist", file);
  const draft = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, outputFiles[0]?.contents ?? "");
  if (options.banner) chmodSync(draft, 0o755);
  renameSync(draft, path);
}

const chunks = new Set<string>();
await emit("kdb.cjs", {
  entryPoints: [join(FOLDER, "dist/main.js")],
  banner: { js: "#!/usr/bin/env node" },
  plugins: [splitOff(chunks)],
});
await Promise.all(
  [...chunks].map((name) => {
    // A dynamic import of CommonJS has module.exports as its default export.
    const exported = name.startsWith("@elektra/plugin-") ? "module.exports = chunk.default" : "module.exports = chunk";
    const stdin = { contents: `import * as chunk from "${name}"; ${exported};`, resolveDir: FOLDER };
    return emit(chunkFile(name), { stdin, plugins: [sharedCore] });
  }),
);

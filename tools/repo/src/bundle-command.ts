import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { SHARED_CORE } from "./import-levels.js";
import { bundledLicenses } from "./bundled-licenses.js";
import { ROOT } from "./workspace.js";

// Bundles the kdb command. Node parses all of a file before it runs any, so each package that the command imports
// dynamically becomes a chunk of its own, and costs nothing until it is needed.

const DIST = join(ROOT, "tools/kdb/dist");

const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  minify: true,
  lineLimit: 200,
  write: false,
  legalComments: "inline",
  // createRequire takes a path as well as a URL.
  define: { "import.meta.url": "__filename" },
};

const chunkFile = (name: string): string => `chunks/${name.replace("@elektra/", "").replace(/^core\//, "core-")}.cjs`;

function splitOff(chunks: Set<string>): Plugin {
  return {
    name: "chunks",
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/chunks\// }, ({ path }) => ({ path, external: true }));
      bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
        if (kind !== "dynamic-import") return undefined;
        chunks.add(path);
        return { path: `./${chunkFile(path)}`, external: true };
      });
    },
  };
}

/** Reading a file whose write is unfinished. It needs most of the code for writing, and shares nothing but core. */
const UNFINISHED = join(ROOT, "plugins/resolver/dist/unfinished.js");

/**
 * The code for writing and watching is imported dynamically, and a get never reaches it. What a get may reach is
 * imported statically, because a dynamic import would put each file that it needs into a function of its own.
 */
const forReading: Plugin = {
  name: "for-reading",
  setup(bundler) {
    bundler.onResolve({ filter: /\/(?:write|rebase|watch|transaction|dry-run|unfinished)\.js$/ }, ({ path, kind }) => {
      if (kind !== "dynamic-import") return undefined;
      return { path: path.endsWith("/unfinished.js") ? `./${chunkFile("unfinished")}` : path, external: true };
    });
    bundler.onLoad({ filter: /[\\/]packages[\\/]kdb[\\/]dist[\\/](?:mounts|operations)[\\/]/ }, ({ path }) => {
      const imports: string[] = [];
      const code = readFileSync(path, "utf8").replace(
        /\bimport\(("\.[^"]+")\)/g,
        (_call, file: string) => `eager${imports.push(`import * as eager${imports.length + 1} from ${file};`)}`,
      );
      return { contents: imports.join("") + code };
    });
  },
};

/** A chunk uses the command's copy of core, which tools/kdb/src/shared-core.ts offers. A toolkit is a further chunk. */
function sharedCore(chunk: string, chunks: Set<string>): Plugin {
  return {
    name: "shared-core",
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/chunks\// }, ({ path }) => ({ path, external: true }));
      bundler.onResolve({ filter: /^@elektra\/core/ }, ({ path }) =>
        path === chunk ? undefined : { path, namespace: "core" },
      );
      bundler.onLoad({ filter: /./, namespace: "core" }, async ({ path }) => {
        const names = Object.keys((await import(path)) as object).join(", ");
        if (SHARED_CORE.includes(path))
          return { contents: `export const { ${names} } = globalThis[Symbol.for("elektra.core")]["${path}"];` };
        chunks.add(path);
        return { contents: `export const { ${names} } = require("./${chunkFile(path)}");` };
      });
    },
  };
}

/** A package's separate files, unlike its joined ones, let a chunk leave out what it does not use. */
const unjoined: Plugin = {
  name: "unjoined",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]dist[\\/]joined[\\/]/ }, ({ path }) => ({
      contents: readFileSync(join(path, "../..", basename(path))),
      resolveDir: join(path, "../.."),
    }));
  },
};

const inputs = new Set<string>();

async function bundle(options: BuildOptions): Promise<string> {
  const { outputFiles = [], metafile } = await build({
    ...COMMON,
    ...options,
    plugins: [...(options.plugins ?? []), unjoined],
    metafile: true,
  });
  for (const file of Object.keys(metafile.inputs)) inputs.add(file);
  return outputFiles[0]?.text ?? "";
}

/** In the form that the launcher runs: a function. */
async function bundleChunk(options: BuildOptions): Promise<string> {
  // Cached code cannot use import().
  const code = await bundle({ ...options, supported: { "dynamic-import": false } });
  return `(function (module, require, __filename) {"use strict";${code}\n})`;
}

/** Runs the command once, which leaves the compiled code that makes later runs start quickly. */
function warmUp(command: string): void {
  const home = mkdtempSync(join(tmpdir(), "kdb-build-"));
  const env = { HOME: home, KDB_DB_SYSTEM: home, KDB_DB_SPEC: join(home, "spec") };
  const kdb = (...args: string[]): unknown => execFileSync(process.execPath, [command, ...args], { cwd: home, env });
  try {
    writeFileSync(join(home, "app.json"), '{ "a": { "b": [1, true, "c"] } }');
    // The long option makes the table one of those that are read through an index.
    kdb("mount", "-c", `note=${"x".repeat(10_000)}`, "other.json", "/other");
    kdb("mount", "app.json", "/app");
    kdb("set", "user:/a/b", "c");
    kdb("get", "/app/a/b/#0");
    kdb("set", "--file", "app.json", "/a/b/#0", "2");
    kdb("get", "--file", "app.json", "/a/b/#0");
  } finally {
    rmSync(home, { recursive: true });
  }
}

const packages = new Set<string>();
const chunks = new Map([
  ["main", await bundleChunk({ entryPoints: [join(DIST, "main.js")], plugins: [splitOff(packages)] })],
  [
    "main-get",
    await bundleChunk({ entryPoints: [join(DIST, "main-get.js")], plugins: [forReading, splitOff(packages)] }),
  ],
]);
chunks.set("unfinished", await bundleChunk({ entryPoints: [UNFINISHED], plugins: [sharedCore("", packages)] }));
for (const name of packages) {
  // A dynamic import of CommonJS has module.exports as its default export.
  const contents = `import * as chunk from "${name}"; module.exports = chunk${name.startsWith("@elektra/plugin-") ? ".default" : ""};`;
  chunks.set(name, await bundleChunk({ stdin: { contents, resolveDir: DIST }, plugins: [sharedCore(name, packages)] }));
}
const id = createHash("sha256")
  .update([...chunks.values()].join(""))
  .digest("hex")
  .slice(0, 12);
const launcher = await bundle({ entryPoints: [join(DIST, "launcher.js")], define: { BUILD_ID: JSON.stringify(id) } });

rmSync(join(DIST, "chunks"), { recursive: true, force: true });
mkdirSync(join(DIST, "chunks"));
for (const [name, code] of chunks) writeFileSync(join(DIST, chunkFile(name)), code);
writeFileSync(join(DIST, "kdb.cjs"), `#!/usr/bin/env node\n${launcher}`, { mode: 0o755 });
// With "license" in this name, pnpm would not pack our own LICENSE.
writeFileSync(join(DIST, "third-party.txt"), bundledLicenses(inputs));
warmUp(join(DIST, "kdb.cjs"));

// @ts-check
// Compiles every package without checking it or declaring its types, in a second where tsc takes a minute.
// That is enough to bundle the command.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const ROOT = join(import.meta.dirname, "../..");

const folders = ["packages", "plugins", "tools"]
  .flatMap((group) => readdirSync(join(ROOT, group)).map((name) => join(ROOT, group, name)))
  .filter((folder) => existsSync(join(folder, "tsconfig.json")));

await Promise.all(
  folders.map((folder) =>
    build({
      absWorkingDir: folder,
      entryPoints: ["src/**/*.ts"],
      outbase: "src",
      outdir: "dist",
      format: "esm",
      target: "es2023",
    }),
  ),
);

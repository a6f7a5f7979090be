import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open } from "./scratch.js";

const { buildSync } = createRequire(import.meta.resolve("@elektra/repo/package.json"))("esbuild");

test.each([
  ["esm", "app.mjs"],
  ["cjs", "app.cjs"],
])("a program that is bundled as %s reads and writes with the plugins that it imports", async (format, name) => {
  const { mount, paths, env } = await open();
  writeFileSync(await mount("user:/a", { path: "a.json" }), '{"n": 1}');
  const contents = `
    import { Kdb } from "@elektra/kdb";
    import json from "@elektra/plugin-json";
    Kdb.open({ plugins: [json] }).then(async (kdb) => {
      await kdb.update("/a", (keys) => (keys.at(0).value = "2"));
      console.log((await kdb.get("/a")).at(0).value);
    });`;
  const outfile = join(paths.dir, name);
  buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    platform: "node",
    format,
    outfile,
    logLevel: "error",
  });
  expect(execFileSync(process.execPath, [outfile], { cwd: paths.dir, env, encoding: "utf8" })).toBe("2\n");
});

test("core bundles for a browser", () => {
  const contents = ["", "/plugin", "/format"].map((entry) => `export * from "@elektra/core${entry}";`).join("");
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    platform: "browser",
    format: "esm",
    write: false,
  });
  expect(outputFiles[0].text).not.toMatch(/\b(?:Buffer|process)\./);
});

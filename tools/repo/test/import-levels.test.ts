import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { ROOT } from "../dist/workspace.js";

// The project's own configuration, without the rules that need the file to exist for its types.
const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });

async function faults(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: join(ROOT, file) });
  return messages
    .filter(({ ruleId, fatal }) => fatal || ruleId === "elektra/import-levels")
    .map(({ message }) => message);
}

test.each([
  ["packages/core/src/a.ts", 'import "node:fs";', /imports nothing/],
  ["packages/core/src/a.ts", 'import "@elektra/builder";', /imports nothing/],
  ["packages/builder/src/a.ts", 'import "@elektra/kdb";', /not in a lower layer/],
  ["packages/core/src/secrets/a.ts", 'import "../keys/key.js";', /as a plugin does/],
  ["packages/core/src/secrets/a.ts", 'import "node:crypto";', /as a plugin does/],
  ["packages/builder/src/a.ts", 'import "@elektra/core/internal";', /pin its exact version/],
  ["packages/kdb/src/a.ts", 'import "@elektra/core/dist/keys/key.js";', /is private/],
  ["packages/kdb/src/a.ts", 'import "../../core/src/keys/key.js";', /must stay in its own package/],
  ["packages/kdb/src/a.ts", 'import "@elektra/builder";', /not a dependency/],
  ["plugins/json/src/a.ts", 'import "@elektra/core/internal";', /internal entry point/],
  ["plugins/json/src/a.ts", 'import type { Kdb } from "@elektra/kdb";', /core alone/],
  ["plugins/json/src/a.ts", 'export type T = import("@elektra/kdb").Kdb;', /core alone/],
  ["plugins/json/src/a.ts", 'await import("@elektra/plugin-dump");', /core alone/],
  ["plugins/json/src/a.ts", 'export * from "vitest";', /not a dependency/],
  ["plugins/json/src/index.ts", "export const a = 1;", /re-exports only/],
])("%s may not say %s", async (file, code, reason) => {
  expect(await faults(file, code)).toEqual([expect.stringMatching(reason)]);
});

test.each([
  ["plugins/json/src/a.ts", 'import "@elektra/core/plugin"; import "node:fs"; import "./b.js";'],
  ["packages/kdb/src/a.ts", 'import "@elektra/core/internal"; import "@elektra/plugin-dump";'],
  ["tools/kdb/src/a.ts", 'import "@elektra/kdb/internal";'],
])("%s may say %s", async (file, code) => {
  expect(await faults(file, code)).toEqual([]);
});

test("Node itself refuses a private file", () => {
  const load = () =>
    execFileSync(process.execPath, ["-e", 'require("@elektra/core/dist/keys/key.js")'], { cwd: ROOT, stdio: "pipe" });
  expect(load).toThrow(/ERR_PACKAGE_PATH_NOT_EXPORTED/);
});

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { copyCheckout } from "./install/checkout.js";
import { expectAdvice, expectCommand, expectNativeLock } from "./install/command.js";
import { newUser, scratchFolder, tool, writeFiles } from "./install/programs.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const scratch = scratchFolder();
const url = `git+file://${scratch}/repository`;

beforeAll(() => copyCheckout(join(scratch, "repository")));

async function expectInstalled(kdb) {
  for (const check of [expectCommand, expectNativeLock, expectAdvice]) await check(expect, newUser(scratch), kdb);
}

test("npm install of a git URL gives a project the command", async () => {
  const project = writeFiles(join(scratch, "project"), { "package.json": "{}" });
  await tool(project, "npm", "install", url);
  await expectInstalled(join(project, "node_modules/.bin/kdb"));
  expect(readdirSync(join(project, "node_modules/elektra/tools"))).toEqual(["kdb"]);
});

test("npm install -g of a git URL gives everyone the command", async () => {
  await tool(scratch, "npm", "install", "-g", "--prefix", join(scratch, "prefix"), url);
  await expectInstalled(join(scratch, "prefix/bin/kdb"));
});

import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../dist/workspace.js";
import { examplesOf } from "./docs/examples.js";

// The guide's commands are marked "shell", because the test of the other pages runs in something like a checkout.
// Here they start in an empty folder, with no network.

const GUIDE = readFileSync(join(ROOT, "docs/plugin-guide.md"), "utf8").replaceAll("```shell\n", "```sh\n");

/** The repository's TypeScript stands in for a download. */
const DOWNLOAD = "npm install --save-dev typescript";
const LINK = 'mkdir -p node_modules/.bin && ln -s "$ELEKTRA/node_modules/typescript/bin/tsc" node_modules/.bin/tsc';

test("the guide's plugins build outside the repository against the packed core, and work in kdb", async () => {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const { dir: cwd, home } = scratch.paths;
  symlinkSync(join(ROOT, "tools/kdb/dist/kdb.cjs"), join(home, "kdb"));
  const env = {
    ...scratch.env,
    ELEKTRA: ROOT,
    PATH: [home, dirname(process.execPath), process.env.PATH].join(delimiter),
    npm_config_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  const asInDocs = (output) => output.replaceAll(cwd, "/project").trimEnd();

  const exports = [];
  for (const { file, code, stdout, stderr, exit } of examplesOf(GUIDE)) {
    if (file) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), code);
    } else if (code.startsWith("export ")) exports.push(code);
    else {
      const script = [...exports, code === DOWNLOAD ? LINK : code].join("\n");
      const result = spawnSync("sh", ["-c", script], { cwd, env, encoding: "utf8" });
      const seen = { code, exit: result.status, stderr: asInDocs(result.stderr) };
      expect(seen, result.stdout).toEqual({ code, exit, stderr: stderr.join("\n") });
      if (stdout.length > 0) expect(asInDocs(result.stdout)).toBe(stdout.join("\n"));
    }
  }
  expect(readdirSync(join(cwd, "node_modules/@elektra"))).toEqual(["core"]);
  expect(readFileSync(join(cwd, "server.conf"), "utf8")).toContain("9090");
}, 180_000);

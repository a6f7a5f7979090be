import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "./examples.js";
import { DIST, shell } from "./shell.js";

test("every file in commands/ is a command, with an example of itself and a place in the manual", () => {
  expect(COMMANDS.size).toBe(fs.readdirSync(join(DIST, "../src/commands")).length);
  const manual = fs.readFileSync(join(DIST, "../../../docs/command.md"), "utf8");
  for (const [name, { help }] of COMMANDS) {
    expect(Object.values(help.examples).join("\n")).toContain(`kdb ${name}`);
    expect(manual).toContain(`\`${name}\``);
  }
});

test("the overview has every command, and each way of asking for help gives the same page", async () => {
  const { ok } = await shell();
  const overview = await ok("kdb");
  for (const { summary } of JSON.parse(await ok("kdb list-commands --json"))) expect(overview).toContain(summary);
  const page = await ok("kdb help get");
  expect(page).toMatch(/^Usage: kdb get .*\nExamples:\n {2}# .*\n {2}kdb get \/sw\/shop\/port\n.*--no-newline/s);
  expect(await ok("kdb get --help; kdb get -h; kdb get /a -nH")).toBe([page, page, page].join("\n"));
});

test("a value that looks like the flag for help is not taken for it", async () => {
  const { ok, run } = await shell();
  expect(await ok("kdb set -q -- user:/a -h; kdb get user:/a")).toBe("-h");
  expect((await run("kdb set user:/a -Hello")).status).toBe(1);
});

test("kdb get starts without help texts, completion and progress", () => {
  const chunk = fs.readFileSync(join(DIST, "chunks/main-get.cjs"), "utf8");
  for (const text of ["Print the value", "/sw/shop", "Show this help", "COMPREPLY", "worker_threads"])
    expect(chunk.includes(text), text).toBe(false);
});

test.each([
  ["gte /a", 4, "get"],
  ["meta-sett", 4, "meta-set"],
  ["plugin", 4, "plugin-list, plugin-info or plugin-check"],
  ["getmeta", 4, "meta-get"],
  ["help mnout", 4, undefined],
  ["help moutn", 4, "mount"],
  ["get --jsno /a", 1, "--json"],
  ["set --dry user:/a 1", 1, "--dry-run"],
  ["get --recursive /a", 1, undefined],
  ["mount a user:/a jsno", 7, "json"],
  ["export user:/ TOML", 7, "toml"],
])("kdb %s exits with %i and suggests %s", async (args, status, meant) => {
  const result = await (await shell()).run(`kdb ${args}`);
  expect([result.status, /Did you mean (.*)\?/.exec(result.stderr)?.[1]]).toEqual([status, meant]);
});

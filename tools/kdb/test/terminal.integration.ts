/* eslint-disable no-control-regex -- escape sequences are what these tests look for */
import { Key } from "@elektra/core";
import { expect, test } from "vitest";
import { exampleShell } from "./example-database.js";

/** All that a script shows on a terminal. */
async function onTerminal(sh, script, term = "xterm") {
  sh.write("script.sh", script);
  return (await sh.run(`TERM=${term} script -qec 'sh script.sh' /dev/null`)).stdout.replaceAll("\r\n", "\n");
}

test.each([
  ["get /sw/shop/prot", "/sw/shop/port"],
  ["get user:/sw/Shop/hots", "user:/sw/shop/host"],
  ["get system:/sw/shop/host", "user:/sw/shop/host"],
  ["explain /sw/mial/relay", "/sw/mail/relay"],
  ["set /sw/shop/prot 1", "/sw/shop/port"],
  ["rm -r user:/sw/shpo", "user:/sw/shop"],
  ["mv user:/sw/shop/prot user:/a", "user:/sw/shop/port"],
  ["ls /sw/shpo", "/sw/shop"],
  ["meta-get spec:/sw/shop/port defualt", "default"],
  ["get --file shop.json /prot", "/port"],
  ["get usr:/a", "user:/a"],
  ["get system/a/b", "system:/a/b"],
  ["get sw/shop", "/sw/shop"],
  ["umount /sw/mial", "/sw/mail"],
  ["get user:/sw/mail/list/#1", undefined],
  ["get /sw/shop/colour", undefined],
])("kdb %s suggests %s on a terminal, and nothing to a script", async (args, meant) => {
  const sh = await exampleShell("get");
  await sh.kdb.update("user:/sw/mail", (keys) =>
    keys.append([new Key("user:/sw/mail/relay", "a"), new Key("user:/sw/mail/list/#0", "a")]),
  );
  expect(/Did you mean (.*)\?/.exec(await onTerminal(sh, `kdb ${args}`))?.[1]).toBe(meant);
  expect((await sh.run(`kdb ${args}`)).stderr).not.toContain("Did you mean");
});

test("mounting a plain name tells that it is not the file in this folder", async () => {
  const sh = await exampleShell("mount");
  expect(await onTerminal(sh, "kdb mount shop.json user:/a")).toContain(`stored in ${sh.paths.user}/shop.json`);
  expect(await onTerminal(sh, "kdb mount -f ./shop.json user:/a; kdb mount other.json user:/b")).toBe("");
});

test("colour goes to a terminal that wants it, and elsewhere only on request", async () => {
  const sh = await exampleShell("diff");
  const diff = "kdb diff ./base.json ./ours.json";
  expect(await onTerminal(sh, diff)).toContain('\x1b[32m+/a = "2"\x1b[0m');
  expect(await onTerminal(sh, `${diff} | cat; NO_COLOR=1 ${diff}; ${diff} -C never; TERM=dumb ${diff}`)).not.toMatch(
    /\x1b\[\d+m/,
  );
  expect((await sh.run(`${diff} --color always`)).stdout).toContain("\x1b[32m");
});

/** Keeps the command's own thread busy until the file `go` exists. */
const SLOW_PLUGIN = `import { existsSync } from "node:fs";
import { definePlugin } from "@elektra/core/plugin";
export default definePlugin({
  name: "slow", description: "Blocks", placements: ["postgetstorage"],
  get() { while (!existsSync("go")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20); },
});`;

async function slowShell() {
  const sh = await exampleShell("ls");
  sh.write("node_modules/elektra-plugin-slow/package.json", '{ "type": "module", "main": "index.js" }');
  sh.write("node_modules/elektra-plugin-slow/index.js", SLOW_PLUGIN);
  sh.variables.KDB_PLUGIN_PATH = sh.paths.dir;
  await sh.ok("kdb mount ./shop.json user:/slow json slow");
  return sh;
}

test("work that blocks is named on a terminal, and the line is gone before the output", async () => {
  const sh = await slowShell();
  const script = `(until grep -qs Reading log; do sleep 0.1; done; touch go) &
    TERM=xterm script -qefc 'kdb ls user:/slow' log`;
  expect(await sh.ok(script)).toMatch(/Reading user:\/slow\.\.\.\x1b\[\?7h\r\x1b\[Kuser:\/slow/);
});

test("the same work shows nothing where standard error is no terminal", async () => {
  const sh = await slowShell();
  const shown = await onTerminal(sh, "(sleep 2; touch go) & kdb ls user:/slow 2> errors");
  expect([shown, sh.read("errors")]).toEqual([expect.stringMatching(/^(?:user:\/slow.*\n)+$/), ""]);
});

import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shell } from "./shell.js";

test("mounts are listed, replaced on request, copied and removed", async () => {
  const { ok, run, paths } = await shell();
  await ok("kdb mount a.json /a; kdb mount -s unchanged a.json /a; kdb remount b.json user:/b /a");
  expect(await run("kdb mount c.ecf user:/a")).toMatchObject({
    status: 7,
    stderr: expect.stringContaining("/a is mounted already"),
  });
  expect(await ok("kdb mount; kdb mount -1; kdb set -q user:/b/x 1; cat $(kdb file user:/b)")).toBe(
    'a.json on /a\nb.json on user:/b\n/a\nuser:/b\n{\n    "x": "1"\n}',
  );
  expect(await ok("kdb umount user:/b; kdb mount -f ./c.ecf user:/a; kdb mount")).toBe(`${paths.dir}/c.ecf on user:/a`);
});

test("a user's mount says so, leaves the system's table alone and wins over it", async () => {
  const { ok, paths } = await shell();
  await ok("kdb mount system.ecf user:/a");
  expect(await ok("kdb mount --user -f own.ecf user:/a")).toContain("user:/elektra/mountpoints");
  expect(JSON.parse(await ok("kdb mount --json")).map(({ table }) => table)).toEqual(["system", "user"]);
  expect(await ok("kdb file user:/a; kdb umount user:/a; kdb file user:/a")).toBe(
    `${paths.user}/own.ecf\n${paths.user}/system.ecf`,
  );
});

test("an interactive mount asks for what is missing", async () => {
  const { ok } = await shell();
  expect(await ok("printf 'user:/a\\njson error\\n' | kdb mount -i a.conf; kdb mount")).toBe(
    "Mountpoint: Plugins: a.conf on user:/a",
  );
});

test("the variables of the resolver's variants choose the folders", async () => {
  const { ok } = await shell({ KDB_DB_SYSTEM: "", XDG_CONFIG_DIRS: "/none/first:/none/last", XDG_CONFIG_HOME: "" });
  const script =
    'kdb mount -q --user -R resolver_fm_xhp_x a /a; kdb file system:/a; kdb file user:/a | sed "s|$HOME|~|"';
  expect(await ok(script)).toBe("/none/last/a\n~/.config/a");
});

test("an installed plugin is found by name and shares the command's core, but not from the working directory", async () => {
  const { ok, run, write, paths } = await shell();
  const folder = "node_modules/elektra-plugin-even";
  write(`${folder}/package.json`, '{ "name": "elektra-plugin-even", "type": "module", "main": "index.js" }');
  write(
    `${folder}/index.js`,
    `import { defineCheck } from "@elektra/core/plugin";
     export default defineCheck({ name: "even", description: "Even numbers", metadata: ["even"], genconf: () => ({ loud: { a: "1" } }),
       check(key, { reject }) { if (key.text % 2) reject("is odd"); } });`,
  );
  expect((await run("kdb mount a user:/a even")).status).toBe(7);
  const withPlugin = `export KDB_PLUGIN_PATH=${paths.dir};`;
  expect(
    await ok(
      `${withPlugin} kdb plugin-check even; kdb plugin-info even variants/loud; kdb mount a user:/a even; kdb meta-set user:/a even 1`,
    ),
  ).toBe("a=1");
  expect(await run(`${withPlugin} kdb set user:/a 3`)).toMatchObject({
    status: 5,
    stderr: expect.stringContaining("C03200:\nValidation Semantic: user:/a is odd"),
  });
});

test("a toolkit of core works with the command's keys, for a bundled plugin and an installed one", async () => {
  const { ok, write, paths } = await shell();
  const folder = "node_modules/elektra-plugin-twice";
  write(`${folder}/package.json`, '{ "name": "elektra-plugin-twice", "type": "module", "main": "index.js" }');
  write(
    `${folder}/index.js`,
    `import { defineAssigningCheck, neighbourOf } from "@elektra/core/rules";
     export default defineAssigningCheck({ name: "twice", description: "Twice b", metadata: ["twice"], check() {},
       assign(keys, assign, { parent }) {
         for (const key of keys.filter((key) => key.getMeta("twice")))
           assign(key, String(2 * neighbourOf(key.name, "@/b", { keys, parent }).find().text), []);
         return true;
       } });`,
  );
  mkdirSync(join(paths.dir, "node_modules/@elektra"));
  symlinkSync(join(import.meta.dirname, "../../../packages/core"), join(paths.dir, "node_modules/@elektra/core"));
  const script = [
    `export KDB_PLUGIN_PATH=${paths.dir}; kdb mount a user:/a twice mathcheck`,
    `kdb meta-set user:/a/b check/math ":= + '1' '2'"; kdb meta-set user:/a/c twice 1; kdb get user:/a/c`,
  ];
  expect(await ok(script.join("; "))).toBe("6");
  expect(readFileSync(join(import.meta.dirname, "../dist/chunks/main-get.cjs"), "utf8")).not.toContain("from a rule");
});

test("plugins are listed by role, and one that warns fails its check", async () => {
  const { ok, run } = await shell();
  expect((await ok("kdb plugin-list resolver")).split("\n")).toEqual(
    expect.arrayContaining(["noresolver", "resolver_fm_hpu_b", "wresolver"]),
  );
  expect(await ok("kdb plugin-info yajl provides; kdb plugin-check -f; kdb ls user:/")).toBe("storage/json");
  expect((await run("kdb plugin-check error -c on_open/warnings=C01100")).status).toBe(13);
});

test("umount --user never removes a mount of the system", async () => {
  const { ok, run, mount } = await shell();
  await mount("/a", { path: "a.ini" });
  expect((await run("kdb umount --user /a")).status).toBe(11);
  expect(await ok("kdb mount -q --user b.ini /b; kdb umount --user /b; kdb mount")).toBe("a.ini on /a");
});

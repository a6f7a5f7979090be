import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { expect, test } from "vitest";
import { DIST, shell } from "./shell.js";

const HOSTS = "# ours\r\n127.0.0.1   localhost\r\n";

/** Keys in every namespace, both tables, a mounted file in Elektra's folder and one outside. */
async function filled() {
  const sh = await shell();
  const { kdb, paths } = sh;
  sh.write("hosts", HOSTS);
  await sh.mount("system:/hosts", { path: "./hosts", plugins: ["hosts"] });
  await sh.mount("/app", { path: "app.json" });
  await sh.ok("kdb mount -q --user own.ini user:/own");
  const names = ["spec:/s", "user:/u", "system:/y", "dir:/d", "system:/app/a", "user:/own/o", "system:/elektra/x"];
  await kdb.update("/", (keys) => keys.append(names.map((name) => new Key(name, "1"))));
  fs.writeFileSync(join(paths.system, "app.json"), '\ufeff{ "a": "1" /* kept */ }');
  fs.chmodSync(join(paths.system, "default.ecf"), 0o640);

  /** Mode and bytes of each file in Elektra's folders. */
  const state = () =>
    Object.fromEntries(
      ["system", "spec", "user"].flatMap((namespace) =>
        fs
          .readdirSync(paths[namespace], { withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map(({ name }) => {
            const file = join(paths[namespace], name);
            return [`${namespace}/${name}`, [fs.statSync(file).mode, fs.readFileSync(file, "latin1")]];
          }),
      ),
    );
  const backup = async (command = "kdb backup") => {
    const restore = await sh.ok(command);
    return { restore, folder: join(paths.home, ".local/state/elektra/backups", restore.split(" ").at(-1)) };
  };
  return { ...sh, state, backup };
}

test("stash empties the database but no mounted file, and restore brings back every byte and mode", async () => {
  const { ok, state, backup, read } = await filled();
  const before = state();
  expect(await ok("kdb stash --dry-run; kdb restore --json")).toMatch(/^This would .*default.ecf\n\[\]$/s);
  expect(state()).toEqual(before);
  const { restore, folder } = await backup("kdb stash");
  expect(Object.keys(state())).toEqual(["system/app.json", "user/own.ini"]);
  expect([read("hosts"), await ok("kdb mount; kdb get dir:/d")]).toEqual([HOSTS, "1"]);

  expect(JSON.parse(fs.readFileSync(join(folder, "manifest.json"))).elektraBackup).toBe(1);
  for (const name of [".", ...fs.readdirSync(folder)]) expect(fs.statSync(join(folder, name)).mode & 0o077).toBe(0);
  expect(await ok("kdb restore")).toMatch(/^\d+\t20\d\d-/);
  expect(JSON.parse(await ok("kdb restore --json"))).toMatchObject([{ folder }]);
  await ok(restore);
  expect(state()).toEqual(before);
});

test("restore replaces files only on request, can be undone, and needs a foreign file to be named", async () => {
  const { ok, run, state, backup, kdb, read, write, paths } = await filled();
  const before = state();
  const { restore } = await backup();
  await kdb.update("/", (keys) => keys.append([new Key("user:/app/new"), new Key("system:/app/a", "2")]));
  fs.writeFileSync(join(paths.system, "elektra.ecf"), "broken");
  write("hosts", "");
  const after = state();

  expect(await run(restore)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/app.json \(to be removed\).*Add -f/s),
  });
  expect(state()).toEqual(after);
  expect((await run(`${restore} -f --dry-run`)).stdout).toMatch(/^This would restore.*elektra.ecf/s);
  expect(state()).toEqual(after);
  const { stdout, stderr, status } = await run(`${restore} -f`);
  expect([status, state(), read("hosts")]).toEqual([0, before, ""]);
  expect(stderr).toContain(`Name it to restore it: ${paths.dir}/hosts`);
  await ok(`${restore} hosts`);
  expect(read("hosts")).toBe(HOSTS);
  await ok(`${/To undo: (.*)/.exec(stdout)[1]} -f`);
  expect(state()).toEqual(after);
});

test("a backup is restored into the folders of the database at hand", async () => {
  const { state, backup } = await filled();
  const { folder } = await backup();
  const other = await shell();
  await other.ok(`kdb restore ${folder}`);
  expect(fs.readFileSync(join(other.paths.system, "app.json"), "latin1")).toBe(state()["system/app.json"][1]);
  expect((await other.kdb.get("user:/own")).size).toBe(1);
});

test("a backup that is damaged, newer or open to others restores nothing", async () => {
  const { run, state, backup } = await filled();
  const { restore, folder } = await backup("kdb stash");
  const before = state();
  for (const [name, spoil, message] of [
    ["0", (file) => fs.appendFileSync(file, "x"), "elektra.ecf has changed"],
    ["1", (file) => fs.rmSync(file), "lacks the file 1"],
    ["manifest.json", (file) => fs.truncateSync(file, 9), "is not JSON"],
    ["manifest.json", (file) => fs.writeFileSync(file, '{"elektraBackup":2}'), "needs a newer kdb"],
    ["manifest.json", (file) => fs.writeFileSync(file, '{"elektraBackup":1,"files":[{}]}'), "does not describe"],
    ["manifest.json", (file) => fs.chmodSync(file, 0o666), "another user"],
  ]) {
    const file = join(folder, name);
    const content = fs.readFileSync(file);
    spoil(file);
    expect(await run(restore)).toMatchObject({ status: 3, stderr: expect.stringContaining(message) });
    fs.writeFileSync(file, content, { mode: 0o600 });
  }
  expect((await run("kdb restore 1")).status).toBe(11);
  expect(state()).toEqual(before);
});

test("a backup holds files as they are on disk, and names what it lacks", async () => {
  const { run, mount, kdb, paths, state } = await filled();
  await mount("user:/coded", { path: "coded.ecf", plugins: ["hexcode"], config: { "chars/75": "" } });
  await kdb.update("user:/coded", (keys) => keys.append(new Key("user:/coded/pin", "hunter2")));
  await mount("user:/none", { path: "none", resolver: "noresolver" });
  await mount("user:/folder", { path: "./." });
  const before = state();

  expect(await run("kdb stash")).toMatchObject({ status: 5, stdout: "" });
  expect(state()).toEqual(before);
  const { status, stdout, stderr } = await run("kdb backup --user");
  expect([status, stderr]).toEqual([
    5,
    expect.stringMatching(/not one whole file: user:\/none\n.*a folder, not a file/s),
  ]);
  const folder = join(paths.home, ".local/state/elektra/backups", stdout.trim().split(" ").at(-1));
  const saved = fs.readdirSync(folder).map((name) => fs.readFileSync(join(folder, name), "latin1"));
  expect(saved).toContain(before["user/coded.ecf"][1]);
  expect(saved.join()).not.toMatch(/hunter2|kept/);
});

test.each([
  [
    "reset",
    [
      "system/elektra.ecf",
      "system/default.ecf",
      "spec/default.ecf",
      "user/default.ecf",
      "user/elektra-mountpoints.ecf",
    ],
  ],
  ["reset --user", ["user/default.ecf", "user/elektra-mountpoints.ecf"]],
  ["reset-elektra", ["system/elektra.ecf", "user/elektra-mountpoints.ecf"]],
  ["umount-all --user", ["user/elektra-mountpoints.ecf"]],
])("%s needs -f, and then removes %j and nothing else", async (command, removed) => {
  const { ok, run, state, read } = await filled();
  const before = state();
  const preview = await ok(`kdb ${command} --dry-run`);
  for (const name of removed) expect(preview).toContain(name.replace("user/", ".config/"));
  expect(await run(`echo yes | kdb ${command}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Add -f"),
  });
  expect(state()).toEqual(before);
  await ok(`kdb ${command} -f`);
  for (const name of removed) delete before[name];
  expect([state(), read("hosts")]).toEqual([before, HOSTS]);
});

test("a recording, which holds old values, is stashed too", async () => {
  const { ok, paths } = await shell();
  const restore = await ok("kdb record-start; kdb set -q user:/a 1; kdb stash");
  expect([paths.user, paths.system].flatMap((folder) => fs.readdirSync(folder))).toEqual([]);
  expect(await ok(`${restore}; kdb record-state`)).toContain("Added key user:/a");
});

test("after a restore, the recording undoes what it held at the time of the backup", async () => {
  const { ok } = await shell();
  const restore = await ok("kdb set -q user:/a 0; kdb record-start --user; kdb set -q user:/a 1; kdb backup");
  await ok(`kdb set user:/b 2; kdb reset -f; ${restore}`);
  expect(await ok("kdb record-reset --dry-run")).toBe("This would forget the changes of these keys:\n  user:/a");
  expect(await ok("kdb record-undo; kdb get user:/a; kdb sget user:/b none")).toBe("0\nnone");
});

test("what a resolver keeps beside a mounted file is neither saved, restored nor removed", async () => {
  const { ok, paths, backup } = await filled();
  const leftovers = [join(paths.system, ".app.json.kdb-new"), join(paths.system, ".other.json.kdb-lock/undo-1")];
  fs.mkdirSync(join(paths.system, ".other.json.kdb-lock"));
  for (const file of leftovers) fs.writeFileSync(file, "leftover");
  const { restore, folder } = await backup("kdb stash");
  await ok(`${restore}; kdb reset -f`);
  expect(fs.readFileSync(join(folder, "manifest.json"), "utf8")).not.toContain(".kdb-");
  expect(leftovers.map((file) => fs.readFileSync(file, "utf8"))).toEqual(["leftover", "leftover"]);
});

test.each(["reset", "reset-elektra", "umount-all"])("%s shows a master password before it is lost", async (command) => {
  const { ok, run } = await shell();
  await ok(
    String.raw`kdb mount a.ini /a; kdb set 'system:/elektra/mountpoints/\/a/config/crypto/masterpassword' c2VhbGVk`,
  );
  expect(await run(`kdb ${command} -f`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("crypto/masterpassword=c2VhbGVk"),
  });
});

test("reset clears away a broken file, and keeps a link", async () => {
  const { ok, run, paths, write, read } = await shell();
  write("dotfile", "kdbOpen 2\n$key string 1 1\na\n1\n$end\n");
  fs.symlinkSync(join(paths.dir, "dotfile"), join(paths.user, "default.ecf"));
  fs.writeFileSync(join(paths.system, "elektra.ecf"), "broken");
  expect((await run("kdb reset -f")).status).toBe(0);
  expect([await ok("kdb ls user:/"), read("dotfile"), fs.readdirSync(paths.system)]).toEqual(["", "", []]);
});

test("umount-all removes both tables and the global plugins, and keeps other settings", async () => {
  const { ok, kdb } = await filled();
  await kdb.update("system:/elektra/hook", (keys) => keys.append(new Key("system:/elektra/hook/any")));
  expect(await ok("kdb umount-all -f; kdb mount; kdb ls system:/elektra/hook; kdb get system:/elektra/x")).toBe("1");
});

test("mountpoint-info describes a mountpoint without its passwords, and mount-list-all-files lists the files", async () => {
  const { ok, run, paths } = await shell();
  // kdb mount refuses passwords, but libelektra's does not.
  const config = String.raw`'system:/elektra/mountpoints/\/a/config'`;
  await ok("kdb mount a.ini /a ini x=1; kdb mount ./b user:/b");
  await ok(`kdb set ${config}/password hunter2; kdb set ${config}/url pg://me:hunter2@db/x`);
  const info = await ok("kdb mountpoint-info /a");
  expect(info).toMatch(
    /^Version: 0.11.0\n.*\nMountpoint: \/a\nFile: a.ini\n.*\tini\n\t\tx = 1\n.*\tget\/storage = ini\n/s,
  );
  expect(info).toContain("\tpassword = (secret)\n\turl = pg://me:(secret)@db/x\n");
  expect(JSON.parse(await ok("kdb mountpoint-info --json /a"))).toMatchObject({
    path: "a.ini",
    config: { password: "(secret)" },
    positions: { "get/storage": "ini" },
  });
  expect((await run("kdb mountpoint-info user:/c")).status).toBe(1);
  expect((await ok("kdb mount-list-all-files")).split("\n")).toEqual([
    `${paths.user}/a.ini`,
    `${paths.system}/a.ini`,
    `${paths.dir}/.dir/a.ini`,
    `${paths.dir}/b`,
  ]);
});

test("external commands come from KDB_EXEC_PATH and PATH, and never from the working directory", async () => {
  const { ok, run, bin, paths } = await shell();
  const tools = join(paths.home, "my tools");
  fs.mkdirSync(tools);
  const program = (file) => fs.writeFileSync(file, '#!/bin/sh\necho "${0##*/} $# $1"; exit 9', { mode: 0o755 });
  for (const name of ["plain", "kdb-both", "ls"]) program(join(tools, name));
  for (const name of ["kdb-both", "kdb-installed", "unrelated"]) program(join(bin, name));
  program(join(paths.dir, "kdb-local"));
  fs.writeFileSync(join(tools, "notes"), "");
  const setup = `export KDB_EXEC_PATH=":.:${tools}:/absent" PATH="$PATH:.:";`;

  expect(await ok(`${setup} kdb list-tools`)).toBe(
    `External tools located in ${tools}:\nboth\nls\nplain\n\nExternal tools located in ${bin}:\ninstalled\n`,
  );
  expect(await run(`${setup} kdb plain '--help $x' b`)).toEqual({
    status: 9,
    stdout: "plain 2 --help $x\n",
    stderr: "",
  });
  expect((await run("kdb installed")).stdout).toBe("kdb-installed 0 \n");
  expect(await ok(`${setup} kdb ls user:/`)).toBe("");
  for (const name of ["local", "../work/kdb-local"]) expect((await run(`${setup} kdb ${name}`)).status).toBe(4);
  expect(fs.readFileSync(join(DIST, "chunks/main-get.cjs"), "utf8")).not.toContain("KDB_EXEC_PATH");
});

test("the shell edits a key set and stores it, and a script ends at its first error", async () => {
  const { ok, run, write, kdb } = await shell();
  const edit = ["keySetName user:/t/a", "keySetString two  wörds", "keySetMeta m a b", "ksAppendKey", "keyClear"];
  const cut = ["keySetName user:/t/b", "ksAppendKey", "kdbSet user:/t", "", "ksCut user:/t/b", "ksOutput"];
  write("script", ["kdbGet user:/t", ...edit, ...cut, "kdbSet user:/t/b", "kdbSet user:/t"].join("\r\n"));
  expect((await ok("kdb shell < script")).replaceAll("> ", "").split("\n")).toEqual([
    "return value: 2",
    "Set meta m to a b",
    "return value: 1",
    "user:/t/a string: two  wörds",
    "return value: 1",
    "return value: 0",
    "",
  ]);
  expect([...(await kdb.get("user:/t"))]).toEqual([new Key("user:/t/a", "two  wörds", { m: "a b" })]);

  expect(await run("echo kdbSet user:/t | kdb shell")).toMatchObject({
    status: 5,
    stderr: expect.stringContaining("kdbGet first"),
  });
  expect((await run("printf 'kdbGet user:/t\\nksCut user:/t\\ntypo\\nkdbSet user:/t' | kdb shell")).status).toBe(4);
  expect((await kdb.get("user:/t")).size).toBe(1);
});

test("the shell does not overwrite what was written after its get", async () => {
  const { env, paths, kdb } = await shell();
  const child = spawn(process.execPath, [join(DIST, "kdb.cjs"), "shell"], { env, cwd: paths.dir });
  child.stdin.write("kdbGet user:/t\n");
  for (let seen = ""; !seen.includes("return value");) seen += await once(child.stdout, "data");
  await kdb.update("user:/t", (keys) => keys.append(new Key("user:/t/a", "theirs")));
  child.stdin.end("keySetName user:/t/a\nksAppendKey\nkdbSet user:/t\n");
  expect(await once(child, "exit")).toEqual([5, null]);
  expect((await kdb.get("user:/t")).lookup("user:/t/a").value).toBe("theirs");
});

import fs from "node:fs";
import { dirname, join } from "node:path";
import { Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import { Kdb } from "@elektra/kdb";
import { expect, test } from "vitest";
import { commit, read } from "./faults.js";
import { files, LAYOUTS } from "./three-files.js";

const never = () => undefined;

/** A set that has died after it changed its first two files. */
async function interrupted() {
  const set = await files(LAYOUTS["three renames"]);
  const isNew = (path) => fs.readFileSync(path, "utf8").includes("new");
  set.reset();
  let isDead = false;
  await commit(set.setting, () => (isDead ||= isNew(set.all[1])) && "EIO");
  expect(set.all.map(isNew)).toEqual([true, true, false]);
  return { ...set, isNew, folder: join(dirname(set.all[0]), ".data.ecf.kdb-lock") };
}

test("reading any one file recovers the whole set", async () => {
  const { kdb, all, isNew, setting } = await interrupted();
  await kdb.get("user:/set/file2");
  expect(all.map(isNew)).toEqual([false, false, false]);
  expect(fs.readdirSync(setting.root, { recursive: true }).join()).not.toContain(".kdb-");
});

test("a reader that cannot write sees the old content through the journals", async () => {
  const { setting, old, all, isNew } = await interrupted();
  const { result } = await read(setting, (_number, call) => /^(?:mkdir|write|unlink|rename)/.test(call) && "EROFS");
  expect([result, all.map(isNew)]).toEqual([old, [true, true, false]]);
});

test.each([
  ["in place", (path, text) => fs.writeFileSync(path, text)],
  ["by a rename", (path, text) => (fs.writeFileSync(`${path}~`, text), fs.renameSync(`${path}~`, path))],
])("recovery keeps what someone has written since, %s, and says so", async (_how, write) => {
  const { kdb, all, warnings } = await interrupted();
  const text = fs.readFileSync(all[0], "utf8").replace("new", "NEW");
  write(all[0], text);
  const keys = await kdb.get("user:/set");
  expect(Array.from(keys, ({ value }) => value.slice(0, 3))).toEqual(["NEW", "old", "old"]);
  expect([fs.readFileSync(all[0], "utf8"), warnings.map(({ file }) => file)]).toEqual([text, [all[0]]]);
});

test("a writer that read before the crash recovers its file under the lock", async () => {
  const { kdb, setting, reset, all } = await files(LAYOUTS["three renames"]);
  reset();
  const keys = await kdb.get("user:/set/file0");
  let isDead = false;
  await commit(setting, () => (isDead ||= fs.readFileSync(all[1], "utf8").includes("new")) && "EIO");
  await kdb.set(keys.append(new Key("user:/set/file0/x", "mine")), "user:/set/file0");
  expect((await read(setting)).result).toEqual({ file0: "mine", file1: "old", file2: "old" });
});

test("a journal of a newer version is neither followed nor removed", async () => {
  const { kdb, folder, all, isNew } = await interrupted();
  const journal = join(
    folder,
    fs.readdirSync(folder).find((name) => name.startsWith("journal-")),
  );
  fs.writeFileSync(journal, fs.readFileSync(journal, "utf8").replace('"version":1', '"version":2'));
  await expect(kdb.get("user:/set/file0")).rejects.toMatchObject({ code: "C01100", file: journal });
  expect([isNew(all[0]), fs.existsSync(journal)]).toEqual([true, true]);
});

test("the copy of a file's content is no more readable than the file", async () => {
  const { setting, reset, all } = await files(LAYOUTS["one file in place"]);
  reset();
  fs.chmodSync(all[0], 0o640);
  let isDead = false;
  await commit(
    setting,
    (_number, call) => (isDead ||= call === "ftruncateSync" && fs.readFileSync(all[0]).includes("new")) && "EIO",
  );
  const folder = join(dirname(all[0]), ".data.ecf.kdb-lock");
  const modes = fs
    .readdirSync(folder)
    .filter((name) => name.startsWith("undo-"))
    .map((name) => fs.statSync(join(folder, name)).mode & 0o777);
  expect(modes).toEqual([0o640]);
});

test("a set that comes between the reads of two files is not seen by half", async () => {
  const { setting, paths, reset, mount, all } = await files(LAYOUTS["three renames"]);
  reset();
  let interruption;
  // It stands in for the resolver of the last file, which therefore is read after the set.
  const slow = definePlugin({
    name: "slow",
    description: "Lets a set come first",
    provides: ["resolver"],
    placements: ["getresolver"],
    async get(keys, { run }) {
      await (interruption ??= new Promise((resolve) => setTimeout(resolve, 20)).then(() => commit(setting, never)));
      await run("resolver_fm_hpu_b", keys, { id: "inner" });
    },
  });
  await mount("user:/view/a", { path: "set/file0/data.ecf" });
  await mount("user:/view/b", { path: "set/file2/data.ecf" });
  const kdb = await Kdb.open({ paths, plugins: [slow] });
  await kdb.update("system:/elektra", (keys) => {
    keys.lookup("system:/elektra/mountpoints/user:\\/view\\/b/plugins/resolver/name").value = "slow";
  });
  const keys = await kdb.get("user:/view");
  await kdb.close();
  expect(Array.from(keys, ({ value, origin }) => [value.slice(0, 3), origin.file])).toEqual([
    ["new", all[0]],
    ["new", all[2]],
  ]);
});

test("a database that refuses its commit takes the files back with it", async () => {
  const { paths, reset, outcome, kdb: plain } = await files(LAYOUTS["three renames"]);
  reset();
  const commitHook = (_keys, { phase }) => {
    if (phase === "commit") throw new Error("On purpose");
  };
  const backend = definePlugin({
    name: "refusing",
    description: "Refuses",
    placements: ["backend"],
    get: never,
    set: never,
    commit: commitHook,
  });
  const entry = "system:/elektra/mountpoints/user:\\/set\\/a";
  await plain.update(entry, (keys) => keys.append(new Key(`${entry}/plugins/backend/name`, "refusing")));
  const kdb = await Kdb.open({ paths, plugins: [backend] });
  const change = (keys) => keys.append(["a", "file0", "file2"].map((name) => new Key(`user:/set/${name}/x`, "new")));
  await expect(kdb.update("user:/set", change)).rejects.toThrow("On purpose");
  await kdb.close();
  await plain.update(entry, (keys) => keys.cut(entry));
  expect(await outcome()).toBe("old");
});

test("a journal of version 1, as every later version must read it, is followed", async () => {
  const { kdb, reset, all } = await files(LAYOUTS["one file in place"]);
  reset();
  const target = fs.realpathSync(all[0]);
  const old = fs.readFileSync(target, "utf8");
  const fresh = old.replace("old", "new");
  fs.writeFileSync(target, fresh);
  const folder = join(dirname(target), ".data.ecf.kdb-lock");
  const journal = join(folder, "journal-1-a");
  const undo = { oldSize: old.length, newSize: fresh.length, oldInode: String(fs.statSync(target).ino) };
  fs.mkdirSync(folder);
  fs.writeFileSync(journal, JSON.stringify({ version: 1, members: [{ target, journal }] }));
  fs.writeFileSync(join(folder, "undo-1-a"), `${JSON.stringify(undo)}\n${old}${fresh}`);
  await kdb.get("user:/set/file0");
  expect([fresh === old, fs.readFileSync(target, "utf8"), fs.existsSync(folder)]).toEqual([false, old, false]);
});

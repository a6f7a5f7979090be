import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { definePlugin } from "@elektra/core/plugin";
import { valuesOf } from "@elektra/testing";
import { expect, test } from "vitest";
import { entries, open, put } from "./scratch.js";

const TABLE = "system:/elektra/mountpoints";
const json = (file) => JSON.parse(readFileSync(file, "utf8"));
const passive = (name, contract) =>
  definePlugin({
    name,
    description: name,
    placements: ["postgetstorage", "presetstorage"],
    get() {},
    set() {},
    ...contract,
  });

test("a JSON mount is stored with libelektra's names, and with the plugins that libelektra needs for it", async () => {
  const { kdb, mount } = await open();
  await mount("user:/a/b", { path: "a.json" });
  const stored = valuesOf(await kdb.get(TABLE), `${TABLE}/user:\\/a\\/b`);
  expect(Object.fromEntries(Object.entries(stored).filter(([, value]) => value !== ""))).toEqual({
    "config/boolean/restoreas": "none",
    "definition/path": "a.json",
    "definition/positions/get/poststorage/#0": "type",
    "definition/positions/get/poststorage/#1": "directoryvalue",
    "definition/positions/get/resolver": "resolver",
    "definition/positions/get/storage": "json",
    "definition/positions/set/commit": "resolver",
    "definition/positions/set/precommit/#0": "sync",
    "definition/positions/set/prestorage/#0": "directoryvalue",
    "definition/positions/set/prestorage/#1": "type",
    "definition/positions/set/resolver": "resolver",
    "definition/positions/set/rollback": "resolver",
    "definition/positions/set/storage": "json",
    "plugins/backend/name": "backend",
    "plugins/directoryvalue/name": "directoryvalue",
    "plugins/resolver/name": "resolver_fm_hpu_b",
    "plugins/sync/name": "sync",
    "plugins/type/name": "type",
    "plugins/json/name": "yajl",
  });
});

test("an .ini file in spec:/ gets the dialect that holds metadata", async () => {
  const { kdb, mount } = await open();
  const file = await mount("spec:/a", { path: "a.ini" });
  writeFileSync(file, "[port]\ndefault = 80\n");
  expect((await kdb.get("/a")).lookup("/a/port").value).toBe("80");
});

test("a key goes to the nearest mountpoint, and one that a mount hides stays in its file", async () => {
  const { kdb, mount } = await open();
  const outer = await mount("/a", { path: "outer.json" });
  writeFileSync(outer, '{"in": {"hidden": "h"}}');
  const inner = await mount("user:/a/in", { path: "inner.json" });
  const values = { "user:/a/in/x": "1", "user:/a/y": "2", "system:/a/in/x": "3" };
  await kdb.update("/a", put(values));
  expect(entries(await kdb.get("/a"))).toEqual(values);
  expect([json(outer), json(inner)]).toEqual([{ in: { hidden: "h" }, y: "2" }, { x: "1" }]);
});

test("a handle sees a mount made after it was opened, and will not write past it", async () => {
  const scratch = await open();
  const other = await scratch.open();
  const keys = await other.get("user:/a");
  writeFileSync(await scratch.mount("user:/a", { path: "a.json" }), '{"x": "1"}');
  await expect(other.set(put({ "user:/a/x": "2" })(keys), "user:/a")).rejects.toMatchObject({ code: "C02000" });
  expect(entries(await other.get("user:/a"))).toEqual({ "user:/a/x": "1" });
});

test("a file that is mounted twice with other options is not taken for the same", async () => {
  const { kdb, mount } = await open();
  for (const name of ["a", "b"]) await mount(`user:/twice/${name}`, { path: "./f", config: { part: name } });
  const both = put({ "user:/twice/a/x": "1", "user:/twice/b/x": "1" });
  await expect(kdb.update("user:/twice", both)).rejects.toThrow("one after the other");
});

test("a file mounted in several namespaces is written once, if they agree", async () => {
  const { kdb, mount } = await open();
  const file = await mount("/a", { path: "./a.json" });
  writeFileSync(file, '{"x": "1", "y": "2"}');
  await kdb.update("/a", (keys) => keys.cut("/a/x"));
  expect(json(file)).toEqual({ y: "2" });
  await expect(kdb.update("/a", put({ "user:/a/y": "u", "dir:/a/y": "d" }))).rejects.toThrow(/are the same file/);
});

test("a get opens only the mountpoints that it touches, and closes them at the end", async () => {
  const log = [];
  const plugin = passive("spy", {
    open: ({ parent }) => (log.push(`open ${parent}`), parent),
    close: (parent) => void log.push(`close ${parent}`),
  });
  const scratch = await open({ plugins: [plugin] });
  for (const name of ["a", "b"]) await scratch.mount(`user:/${name}`, { path: name, plugins: ["spy"] });
  log.length = 0;
  const kdb = await scratch.open();
  for (const parent of ["user:/a", "/a/x", "user:/c"]) await kdb.get(parent);
  await kdb.close();
  expect(log).toEqual(["open user:/a", "close user:/a"]);
});

test.each([
  ["plugins/storage/name", "absent", /install the package @elektra\/plugin-absent/],
  ["plugins/storage/name", "../../evil", /is not a plugin's name/],
  ["plugins/backend/name", undefined, /has no backend/],
])("with %s set to %s, that mountpoint fails and no other", async (path, value, reason) => {
  const { kdb, mount } = await open();
  await mount("user:/a", { path: "a" });
  const name = `${TABLE}/user:\\/a/${path}`;
  await kdb.update(TABLE, value ? put({ [name]: value }) : (keys) => keys.remove(name));
  await expect(kdb.get("user:/a")).rejects.toMatchObject({ code: "C01200", message: expect.stringMatching(reason) });
  await kdb.update("user:/b", put({ "user:/b": "fine" }));
});

test("an entry whose name is no mountpoint is passed over with a warning", async () => {
  const { kdb, warnings } = await open();
  await kdb.update(TABLE, put({ [`${TABLE}/junk/x`]: "", [`${TABLE}/system:\\/elektra/x`]: "" }));
  await kdb.get("/a");
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining("not a key name"),
    expect.stringContaining("reserved"),
  ]);
});

test("a broken mount table is reported on opening", async () => {
  const scratch = await open();
  writeFileSync(join(scratch.paths.system, "elektra.ecf"), "kdbOpen 2\njunk\n");
  await expect(scratch.open()).rejects.toMatchObject({ code: "C03100", line: 2 });
});

test("contracts bring in what they need and set the order, with no limit on the number", async () => {
  const many = Array.from({ length: 12 }, (_, at) => passive(`p${at}`));
  const plugins = [
    ...many,
    passive("late", { provides: ["role"] }),
    passive("early", { before: ["role", "p0"], needs: ["role"] }),
  ];
  const { kdb, mount } = await open({ plugins });
  await mount("user:/a", { path: "a", plugins: [...many.map(({ name }) => name), "early"] });
  const table = await kdb.get(TABLE);
  const order = (position) => Object.values(valuesOf(table, `${TABLE}/user:\\/a/definition/positions/${position}`));
  expect(order("set/prestorage")).toEqual([...many.slice(1).map(({ name }) => name), "early", "p0", "late"]);
  expect(order("get/poststorage")).toEqual(order("set/prestorage").reverse());
});

test.each([
  [["dump", "json"], /one plugin for getstorage/],
  [["a", "b"], /opposite orders/],
  [["a", "a"], /listed twice/],
  [["picky"], /Needs a size/],
])("mounting %j is refused", async (names, reason) => {
  const checkconf = () => Promise.reject(new Error("Needs a size"));
  const { mount } = await open({
    plugins: [passive("a", { before: ["b"] }), passive("b", { before: ["a"] }), passive("picky", { checkconf })],
  });
  await expect(mount("user:/a", { path: "a", plugins: names })).rejects.toThrow(reason);
});

test("a plugin's configuration has its own in dir:/, the mountpoint's in user:/ and the contracts' in system:/", async () => {
  let seen;
  const plugin = passive("spy", {
    config: { x: "contract" },
    checkconf: (config) => void put({ "dir:/x": "own" })(config),
    open: ({ config }) => (seen = config),
  });
  const { mount } = await open({ plugins: [plugin] });
  await mount("user:/a", { path: "a", plugins: ["spy"], config: { x: "mountpoint" } });
  expect(entries(seen.below("/x"))).toEqual({ "dir:/x": "own", "user:/x": "mountpoint", "system:/x": "contract" });
});

test("version and modules describe the installation", async () => {
  const { kdb, mount } = await open();
  await mount("user:/a", { path: "a.json" });
  expect(entries(await kdb.get("system:/elektra"))).toMatchObject({
    "system:/elektra/version/constants/KDB_VERSION": "0.11.0",
    "system:/elektra/modules/yajl/infos/placements": "getstorage setstorage",
  });
});

test("a format that only reads is listed for no phase of a set, since libelektra would refuse the mountpoint", async () => {
  const { kdb, mount } = await open({ plugins: [passive("reader", { placements: ["getstorage"] })] });
  await mount("user:/r", { path: "r", plugins: ["reader"] });
  const positions = `${TABLE}/user:\\/r/definition/positions`;
  const stored = Object.entries(valuesOf(await kdb.get(TABLE), positions)).filter(([, value]) => value !== "");
  expect(Object.fromEntries(stored)).toEqual({ "get/resolver": "resolver", "get/storage": "reader" });
  await expect(kdb.update("user:/r", put({ "user:/r/a": "1" }))).rejects.toThrow("is read-only");
});

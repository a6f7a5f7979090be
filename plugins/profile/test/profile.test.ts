import { Key, KeySet } from "@elektra/core";
import json from "@elektra/plugin-json";
import profile from "@elektra/plugin-profile";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(profile)) test(name, run);

const DATA = {
  profile: "work",
  current: { a: "current" },
  work: { a: "work", b: "work", list: ["x", "y"] },
  home: { b: "home" },
  "%": { b: "fallback", c: "fallback" },
};
const open = (data = DATA) => memoryFile(json, JSON.stringify(data), { plugins: [profile] });
const current = async (file, name) => (await file.values())[`current/${name}`];

test.each([
  ["work", ["current", "work", "fallback"]],
  ["home", ["current", "home", "fallback"]],
  ["missing", ["current", "fallback", "fallback"]],
  [undefined, ["current", "fallback", "fallback"]],
  ["current", ["current", "fallback", "fallback"]],
])("with the profile %s, current has %j, and the file gains nothing", async (name, values) => {
  const file = await (await open()).edit({ profile: name });
  expect(await Promise.all([..."abc"].map((each) => current(file, each)))).toEqual(values);
  expect(JSON.parse(file.text)).toEqual({ ...DATA, profile: name });
});

test("the fallback may be the empty name", async () => {
  expect(await current(await open({ "": { a: "1" } }), "a")).toBe("1");
});

test("a copy has the origin of its key", async () => {
  const keys = await (await open()).get();
  expect(keys.lookup("user:/file/current/b").origin).toEqual(keys.lookup("user:/file/work/b").origin);
});

test.each([
  [{ "current/b": "mine" }, { b: "mine" }],
  [{ "current/list/#1": "z" }, { list: ["x", "z"] }],
])("the change %j goes to current", async (change, stored) => {
  const file = await (await open()).edit(change);
  expect(JSON.parse(file.text)).toEqual({ ...DATA, current: { ...DATA.current, ...stored } });
});

test("removing a copy warns, unless its key goes too", async () => {
  const file = await (await open()).edit({ "current/b": undefined });
  expect(JSON.parse(file.text)).toEqual(DATA);
  await file.edit({ "": undefined });
  expect(file.warnings).toMatchObject([{ key: "user:/file/current/b" }]);
});

const APP = "/sw/org/app/#0";
async function database(contract) {
  const scratch = await scratchDatabase({ plugins: [profile], contract });
  onTestFinished(() => scratch.close());
  return scratch;
}
const store = (kdb, values) =>
  kdb.update("/sw", (keys) => keys.append(Object.entries(values).map(([name, value]) => new Key(name, value))));

test("it finds the applications below its mountpoint, and one key set can be stored twice", async () => {
  const { kdb, mount } = await database();
  await mount("user:/sw", { path: "./all.ecf", plugins: ["profile"] });
  await store(kdb, { [`user:${APP}/%/a`]: "1", [`user:${APP}/%/b`]: "1" });
  const keys = await kdb.get("/sw");
  await kdb.set(keys.append(new Key(`user:${APP}/current/a`, "mine")), "/sw");
  await kdb.set(keys.append(new Key(`user:${APP}/%/b`, "2")), "/sw");
  expect([...(await kdb.get(`${APP}/current`))].map((key) => key.value)).toEqual(["mine", "2"]);
});

test("as a global plugin, it looks through all namespaces and stores nothing", async () => {
  const { kdb } = await database(new KeySet([new Key("system:/elektra/contract/mountglobal/profile")]));
  await store(kdb, {
    [`dir:${APP}/profile`]: "work",
    [`system:${APP}/current/a`]: "current",
    [`user:${APP}/work/a`]: "work",
    [`system:${APP}/work/b`]: "system",
    [`user:${APP}/work/b`]: "user",
  });
  await store(kdb, { [`user:${APP}/other`]: "" });
  const keys = await kdb.get(`${APP}/current`);
  expect([...keys].map((key) => [key.name.namespace, key.value])).toEqual([
    ["system", "current"],
    ["default", "user"],
  ]);
});

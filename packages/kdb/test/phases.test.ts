import { readFileSync } from "node:fs";
import { Key, KeySet } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import { expect, test } from "vitest";
import { entries, open, put } from "./scratch.js";

const plugin = (name, placements, hooks) => definePlugin({ name, description: name, placements, ...hooks });

/** A backend that logs its phases, and fails in one. */
async function traced(failing) {
  const log = [];
  const hook = (_keys, { phase }) => {
    log.push(phase);
    if (phase === failing && log.includes("|")) throw new Error("On purpose");
  };
  const scratch = await open({
    plugins: [plugin("tracer", ["backend"], { get: hook, set: hook, commit: hook, error: hook })],
  });
  await scratch.mount("user:/a", { backend: "tracer" });
  log.length = 1;
  const outcome = await scratch.kdb
    .update("user:/a", (keys) => (log.push("|"), put({ "user:/a": "1" })(keys)))
    .catch((error) => error);
  return { phases: log.join(" "), outcome, warnings: scratch.warnings };
}

const UP_TO_STORAGE = "init resolver cachecheck prestorage storage poststorage | resolver prestorage storage";

test("a backend is taken through every phase", async () => {
  expect((await traced()).phases).toBe(`${UP_TO_STORAGE} poststorage precommit commit postcommit`);
});

test("a failure rolls back, and a foreign exception is blamed on its plugin", async () => {
  const { phases, outcome } = await traced("storage");
  expect(phases).toBe(`${UP_TO_STORAGE} prerollback rollback postrollback`);
  expect(outcome).toMatchObject({ code: "C01330", module: "tracer", cause: { message: "On purpose" } });
});

test("a failure after the commit is only a warning", async () => {
  const { outcome, warnings } = await traced("postcommit");
  expect([outcome instanceof KeySet, warnings.map(({ code }) => code)]).toEqual([true, ["C01330"]]);
});

test("keys from a cache replace the storage phase, and an unchanged file is not read again", async () => {
  let calls = 0;
  const get = (keys, { source }) => {
    calls++;
    source.cached = true;
    keys.append(new Key("user:/a", "cached"));
  };
  const { kdb, mount } = await open({ plugins: [plugin("cache", ["cachecheck"], { get })] });
  await mount("user:/a", { path: "a", plugins: ["cache"] });
  for (const parent of ["user:/a", "/a", "user:/a"])
    expect(entries(await kdb.get(parent))).toEqual({ "user:/a": "cached" });
  expect(calls).toBe(1);
});

test("a plugin may not deliver keys outside its mountpoint", async () => {
  const { kdb, mount } = await open({
    plugins: [plugin("stray", ["postgetstorage"], { get: put({ "system:/x": "" }) })],
  });
  await mount("user:/a", { path: "a", plugins: ["stray"] });
  await expect(kdb.get("user:/a")).rejects.toMatchObject({ code: "C01330", key: "system:/x" });
});

test("a specification lends metadata to mounted plugins and readers, and keeps it out of the file", async () => {
  const seen = [];
  const spy = plugin("spy", ["presetstorage"], { set: (keys) => void seen.push(keys.at(0).getMeta("lent")) });
  const { kdb, mount } = await open({ plugins: [spy] });
  const file = await mount("user:/a", { path: "a", plugins: ["spy"] });
  await kdb.update("spec:/a", (keys) => keys.append(new Key("spec:/a/x", "", { lent: "yes" })));
  await kdb.update("user:/a", put({ "user:/a/x": "1" }));
  expect([...(await kdb.get("user:/a"))]).toEqual([new Key("user:/a/x", "1", { lent: "yes" })]);
  expect([seen, readFileSync(file, "utf8").includes("lent")]).toEqual([["yes"], false]);
});

test("the contract turns the gopts hook on and configures it", async () => {
  const get = (keys, { parent, config }) =>
    void keys.append(new Key(parent.withNamespace("proc").child("x"), config.lookup("/args").text));
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/gopts/args", "given")]);
  const { kdb } = await open({ plugins: [plugin("gopts", ["postgetstorage"], { get })], contract });
  await kdb.update("/a", put({ "user:/a/x": "stored" }));
  expect(entries(await kdb.get("/a"))).toEqual({ "proc:/a/x": "given", "user:/a/x": "stored" });
});

test("notifiers hear of each commit once, and a missing notifier is a warning", async () => {
  const log = [];
  const hook = (_keys, { name, phase, changes }) =>
    void log.push(`${name} ${phase} ${changes.map((change) => `${change.name}=${change.after.value}`)}`);
  const plugins = [plugin("bell", ["setresolver", "postcommit"], { set: hook, commit: hook })];
  const { kdb, mount, warnings } = await open({ plugins });
  await mount("user:/b", { path: "b" });
  const notifiers = "system:/elektra/hook/notification/send/plugins";
  await kdb.update("system:/elektra", put({ [`${notifiers}/#0`]: "absent", [`${notifiers}/#1`]: "bell" }));
  await kdb.update("user:/", put({ "user:/a": "1", "user:/b": "2" }));
  await kdb.update("user:/", () => "no change");
  expect(log).toEqual(["bell resolver", "bell postcommit"].map((call) => `${call} user:/a=1,user:/b=2`));
  expect(warnings).toMatchObject([{ code: "C01200" }]);
});

import { readFileSync } from "node:fs";
import { arrayPart, Key, KeySet } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import list from "@elektra/plugin-list";
import { pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(list, { config: { "plugins/#0": "base64" } })) test(name, run);

/** A database with a plugin that notes its calls as "LABEL PHASE", and fails in the phase that it is told to. */
async function spied(contract) {
  const calls = [];
  const note = (_keys, { state, phase, config }) => {
    calls.push(`${state} ${phase}`);
    if (config.lookup("/fail")?.text === phase) throw new Error("as asked");
  };
  const hooks = { open: ({ config }) => config.lookup("/label").text, get: note, set: note, commit: note, error: note };
  const spy = definePlugin({ name: "spy", description: "Notes calls", placements: ["precommit"], ...hooks });
  const scratch = await scratchDatabase({ plugins: [spy], contract });
  onTestFinished(scratch.close);
  const mount = (config) => scratch.mount("user:/l", { path: "./l.ecf", plugins: ["list"], config });
  const put = (value) => scratch.kdb.update("user:/l", (keys) => keys.append(new Key("user:/l/a", value)));
  return { ...scratch, calls, mount, put };
}

const entry = (index, label, options = {}) =>
  Object.fromEntries(
    Object.entries({ "": "spy", "/config/label": label, ...options }).map(([path, value]) => [
      `plugins/${arrayPart(index)}${path}`,
      value,
    ]),
  );

test("runs a real filter where filters run", async () => {
  const { mount, put, open } = await spied();
  const file = await mount({ "plugins/#0": "base64" });
  await put(Uint8Array.of(1, 2, 3));
  expect(readFileSync(file, "utf8")).toContain("@BASE64AQID");
  expect([...valuesOf(await (await open()).get("user:/l"), "user:/l").a]).toEqual([1, 2, 3]);
});

test("runs each plugin in its placements, in order, with its own configuration over the common one", async () => {
  const { mount, put, calls } = await spied();
  await mount({
    "config/label": "common",
    ...entry(0, "a", { "/placements/get": "postgetcleanup pregetstorage", "/placements/set": "postcommit" }),
    "plugins/#2": "spy",
    ...entry(10, "c", { "/placements/get": "procgetstorage", "/placements/set": "presetstorage precommit" }),
  });
  await put("1");
  expect(calls).toEqual([
    ...["a prestorage", "c poststorage", "common poststorage", "a poststorage"],
    ...["common prestorage", "c prestorage", "c precommit", "a postcommit"],
  ]);
});

test("its own placements limit those of its plugins", async () => {
  const { mount, put, calls } = await spied();
  await mount({ "placements/get": "", ...entry(0, "a") });
  await put("1");
  expect(calls).toEqual(["a prestorage"]);
});

test("a failure stops a set, but not a rollback", async () => {
  const { mount, put, calls, warnings } = await spied();
  const places = { "/placements/set": "precommit", "/placements/error": "prerollback" };
  await mount({
    ...entry(0, "a", { ...places, "/config/fail": "prerollback" }),
    ...entry(1, "b", { ...places, "/config/fail": "precommit" }),
    ...entry(2, "c", places),
  });
  await expect(put("1")).rejects.toThrow("as asked");
  expect(calls).toEqual(["a precommit", "b precommit", "a prerollback", "b prerollback", "c prerollback"]);
  expect(warnings).toHaveLength(1);
});

test("can be global", async () => {
  const options = Object.entries(entry(0, "g"));
  const contract = new KeySet(
    options.map(([path, text]) => new Key(`system:/elektra/contract/mountglobal/list/${path}`, text)),
  );
  const { put, calls } = await spied(contract);
  await put("1");
  expect(calls).toEqual(["g poststorage", "g prestorage"]);
});

test.each([
  [{ "plugins/first": "spy" }, "plugins/first names no plugin"],
  [{ "plugins/#0/config/a": "1" }, "plugins/#0 names no plugin"],
  [entry(0, "a", { "/placements/get": "getstorage" }), 'plugins/#0/placements/get has "getstorage"'],
  [{ "placements/set": "postgetstorage" }, 'placements/set has "postgetstorage"'],
  [{ "plugins/#0": "absent" }, "absent is not installed"],
  [{ "plugins/#0": "list" }, "leads back to list"],
  [{ "plugins/#0": "backend" }, "leads back to list"],
])("%j is an error", async (config, message) => {
  const { mount, put } = await spied();
  await expect(mount(config).then(() => put("1"))).rejects.toThrow(message);
});

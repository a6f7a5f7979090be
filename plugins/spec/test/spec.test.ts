import { readFileSync, writeFileSync } from "node:fs";
import { Key, KeyName, KeySet } from "@elektra/core";
import { partGlob } from "@elektra/core/plugin";
import spec from "@elektra/plugin-spec";
import { readRules, rulesFor } from "@elektra/plugin-spec/internal";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(spec)) test(name, run);

/** A database with a JSON file at /app in system:/, and then these rules. */
async function specified(rules, content = {}) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const { kdb, warnings } = scratch;
  const file = await scratch.mount("system:/app", { path: "./app.json", plugins: ["json"] });
  writeFileSync(file, JSON.stringify(content, undefined, 1));
  const keys = Object.entries(rules).map(([path, meta]) => new Key(`spec:/app/${path}`, "", meta));
  await kdb.update("spec:/app", (all) => all.append(keys));
  return {
    ...scratch,
    file,
    async faults(parent = "/app") {
      warnings.length = 0;
      await (await scratch.open()).get(parent);
      return warnings.map(({ message }) => message.split("\n")[0]);
    },
    set: (name, value) => kdb.update(name, (all) => all.append(new Key(name, value))),
    remove: (name) => kdb.update(name, (all) => all.cut(name)),
  };
}

test("metadata reaches the matching keys, the most specific wins, and none is stored", async () => {
  const { kdb, set, paths } = await specified(
    {
      "_/port": { a: "any", b: "any" },
      "web/port": { b: "web" },
      "list/#": { a: "element" },
      "deep/__": { a: "deep" },
    },
    { web: { port: "x" }, db: { port: "x" }, list: ["x"], deep: { er: { est: "x" } }, other: "x" },
  );
  await set("user:/app/db/port", "y");
  const keys = await kdb.get("/app");
  const meta = (path) => Object.fromEntries(keys.lookup(`/app/${path}`).metaEntries());
  expect(["web/port", "db/port", "list/#0", "deep/er/est", "other"].map(meta)).toEqual([
    { a: "any", b: "web" },
    { a: "any", b: "any" },
    { a: "element" },
    { a: "deep" },
    {},
  ]);
  keys.append(keys.lookup("/app/web/port").withName("user:/app/copy").setMeta("own", "kept"));
  await kdb.set(keys, "/app");
  expect((await kdb.get("/app")).lookup("/app/copy").metaEntries()).toEqual([["own", "kept"]]);
  expect(readFileSync(`${paths.user}/default.ecf`, "utf8")).not.toMatch(/any|web/);
});

test("defaults fill names, elements and members, and tell their origin", async () => {
  const { kdb, paths } = await specified(
    {
      port: { default: "80" },
      name: { default: "hidden" },
      "hosts/#/port": { default: "1" },
      "users/_/shell": { default: "sh" },
      retries: { array: "#1" },
      "retries/#": { default: "5" },
    },
    { name: "set", hosts: [{ port: "2" }, { name: "b" }], users: { ann: { id: "1" } } },
  );
  const defaults = (await kdb.get("/app")).below("default:/");
  expect(Array.from(defaults, (key) => `${key.name.relativeTo("default:/app")}=${key.value}`)).toEqual([
    "hosts/#1/port=1",
    "port=80",
    "retries=",
    "retries/#0=5",
    "retries/#1=5",
    "users/ann/shell=sh",
  ]);
  expect(defaults.at(1).origin.file).toBe(`${paths.spec}/default.ecf`);
});

test("a required key may be missing while others are set, but may not be removed while it is the last", async () => {
  const { faults, set, remove } = await specified({ name: { require: "" }, "hosts/#/ip": { require: "" } });
  await set("system:/app/hosts/#0/port", "1");
  expect((await faults()).sort()).toEqual(["/app/hosts/#0/ip is missing", "/app/name is missing"]);
  await set("system:/app/name", "a");
  await set("user:/app/name", "b");
  await remove("user:/app/name");
  await expect(remove("system:/app/name")).rejects.toMatchObject({ code: "C03200", module: "spec", key: "/app/name" });
  await remove("system:/app/hosts");
  expect(await faults()).toEqual([]);
});

test("array bounds hold, and an array that is too short may grow", async () => {
  const { faults, set, remove, file } = await specified({
    list: { "array/min": "#1", "array/max": "#2" },
    "list/#": {},
  });
  expect(await faults()).toEqual(["/app/list has 0 elements, but must have at least 2"]);
  for (const index of [0, 1, 2]) await set(`system:/app/list/#${index}`, "x");
  await expect(set("system:/app/list/#3", "x")).rejects.toThrow(
    /has 4 elements, but must have at most 3\n {2}at .*app.json/,
  );
  await expect(set("user:/app/list/name", "x")).rejects.toThrow("is not an element");
  await set("user:/app/list/#0", "overrides one element");
  await remove("system:/app/list/#2");
  await expect(remove("system:/app/list/#1")).rejects.toThrow("at least 2");
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({ list: ["x", "x"] });
});

test.each([
  [{ list: { "array/min": "#3", "array/max": "#1", array: "#3" } }, "array/min is greater"],
  [{ list: { "array/max": "3" } }, "must be a last index"],
  [{ "list/#": {}, "list/_/a": {} }, "both as elements"],
  [{ port: { type: "long", default: "many" } }, 'default:/app/port is "many"'],
])("a specification that contradicts itself is stored, and reported: %j", async (rules, reason) => {
  const { faults, warnings } = await specified(rules, { port: 1 });
  expect(warnings.map(({ message }) => message).join()).toContain(reason);
  expect((await faults()).join()).toContain(reason);
});

test("a get reports only the faults of what it asked for", async () => {
  const { faults } = await specified({ "a/x": { require: "" }, "b/x": { type: "long" } }, { b: { x: "no" } });
  expect([(await faults("/app/a")).length, (await faults("/app/b")).length, await faults("/app/c")]).toEqual([
    1,
    1,
    [],
  ]);
});

test("the rules of a name are those whose parts all match", () => {
  const names = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 3 });
  const property = fc.property(
    fc.array(names("a", "b", "#0", "_", "#", "*", "[ab]")),
    names("a", "b", "c", "#0", "#1"),
    (specs, parts) => {
      const keys = new KeySet(specs.map((spec) => new Key(KeyName.of("spec", spec))));
      const expected = [...keys].filter(
        ({ name }) => name.parts.length === parts.length && name.parts.every((part, at) => partGlob(part)(parts[at])),
      );
      expect([...new KeySet(rulesFor(readRules(keys), KeyName.of("user", parts)))]).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 500 });
});

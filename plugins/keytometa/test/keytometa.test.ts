import { readFileSync, writeFileSync } from "node:fs";
import { Key, KeySet } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import glob from "@elektra/plugin-glob";
import ini from "@elektra/plugin-ini";
import keytometa from "@elektra/plugin-keytometa";
import toml from "@elektra/plugin-toml";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(keytometa)) test(name, run);

const PARENT = { "convert/metaname": "note" };
const NEXT = { ...PARENT, "convert/append": "next" };
const PREVIOUS = { ...PARENT, "convert/append": "previous" };
const SIBLING = { ...NEXT, "convert/append/samelevel": "" };
const Z = "user:/file/z";

/** Each key's value is its name, unless `values` has one. */
async function open(metas, values = {}) {
  const raw = await memoryFile(dump);
  const all = Object.entries(metas).map(([name, meta]) => new Key(`user:/file/${name}`, values[name] ?? name, meta));
  await raw.update((keys) => keys.append(all));
  return memoryFile(dump, raw.bytes, { plugins: [keytometa] });
}
const notesIn = async (file) =>
  Object.fromEntries([...(await file.get())].map((key) => [key.name.relativeTo(file.parent), key.getMeta("note")]));
const storedIn = async (file) => (await memoryFile(dump, file.bytes)).values();

test.each([
  [
    { a: {}, b: {}, "b/c/d": PARENT, e: PARENT },
    { a: "e", b: "b/c/d" },
  ],
  [
    { a: {}, b: NEXT, c: NEXT, d: PREVIOUS, e: PREVIOUS, f: {} },
    { a: "d\ne", f: "b\nc" },
  ],
  [
    { a: PREVIOUS, b: {}, c: {}, "c/d": NEXT },
    { b: "a", c: "c/d" },
  ],
  [
    { a: {}, "b/c": SIBLING, d: SIBLING, e: {} },
    { a: "b/c", e: "d" },
  ],
  [
    { a: { order: "10" }, b: { order: "3" }, c: { ...NEXT, order: "9" } },
    { a: "c", b: undefined },
  ],
  [{ a: NEXT, b: { note: "own" } }, { b: "own\na" }],
  [{ a: NEXT }, { a: undefined }],
])("%j is shown as %j, and a set keeps it", async (metas, notes) => {
  const file = await open(metas);
  const before = file.text;
  expect(await notesIn(file)).toStrictEqual(notes);
  await file.edit({ z: "" });
  expect(file.text).toBe(before.replace("$end", "$key string 1 0\nz\n\n$end"));
});

test.each([
  ["a\nB\nc", { a: "a", b: "B", c: "c" }],
  ["a\nc", { a: "a", c: "c" }],
  ["a\nb\nnew\nc", { a: "a", b: "b\nnew", c: "c" }],
  ["new\na\nb\nc", { a: "new\na", b: "b", c: "c" }],
  ["x", { a: "x" }],
  [undefined, {}],
])("the metadata %j goes back to the keys as %j", async (note, values) => {
  const file = await open({ a: NEXT, b: NEXT, c: NEXT, z: {} });
  await file.update((keys) => keys.lookup(Z).setMeta("note", note));
  expect(await storedIn(file)).toEqual({ ...values, z: "z" });
  expect((await (await memoryFile(dump, file.bytes)).get()).lookup(Z).getMeta("note")).toBeUndefined();
});

test("any metadata reads back", async () => {
  const text = fc.array(fc.constantFrom("", "x", "y"), { minLength: 1, maxLength: 4 }).map((lines) => lines.join("\n"));
  const property = fc.asyncProperty(text, text, text, text, async (a, b, own, note) => {
    const file = await open({ a: NEXT, b: NEXT, z: { note: own } }, { a, b });
    await file.update((keys) => keys.lookup(Z).setMeta("note", note));
    expect(await notesIn(file)).toEqual({ z: note });
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a removed key takes along the converted keys below it, and no others", async () => {
  const file = await open({ a: NEXT, b: {}, "b/c": PARENT, z: {} });
  expect(await storedIn(await file.edit({ b: undefined }))).toEqual({ a: "a", z: "z" });
});

test("a converted key cannot be replaced", async () => {
  const file = await open({ a: NEXT, z: {} });
  await expect(file.edit({ a: "x" })).rejects.toThrow(`user:/file/a exists already, as the metadata note of ${Z}`);
});

test("one key set can be stored twice", async () => {
  const scratch = await scratchDatabase({ plugins: [keytometa] });
  onTestFinished(() => scratch.close());
  const { kdb } = scratch;
  await scratch.mount("user:/file", { path: "./a.ecf", plugins: ["keytometa"] });
  await kdb.update("user:/file", (keys) => keys.append([new Key("user:/file/a", "old", NEXT), new Key(Z)]));
  const keys = await kdb.get("user:/file");
  keys.lookup(Z).setMeta("note", "new");
  await kdb.set(keys, "user:/file");
  keys.lookup(Z).value = "1";
  await kdb.set(keys, "user:/file");
  expect([...(await kdb.get("user:/file"))].map((key) => [key.value, key.getMeta("note")])).toEqual([["1", "new"]]);
});

test("a specification marks the keys of a format without metadata, whose other lines stay", async () => {
  const scratch = await scratchDatabase({ plugins: [keytometa] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/file", { path: "./a.ini", plugins: ["keytometa"] });
  writeFileSync(path, "; top\n[z]\nport = 80\nabout = old\n");
  await scratch.kdb.update("spec:/file", (keys) => keys.append(new Key("spec:/file/_/about", "", NEXT)));
  await scratch.kdb.update("user:/file", (keys) => keys.lookup(`${Z}/port`).setMeta("note", "new"));
  expect(readFileSync(path, "utf8")).toBe("; top\n[z]\nport = 80\nabout = new\n");
});

const rules = new KeySet([new Key("user:/glob/#0", "/a", NEXT)]);
const marking = { ...glob, open: (context) => glob.open({ ...context, config: rules }) };

test("it sees the marks of a glob that is mounted before it", async () => {
  const file = await memoryFile(ini, "a = 1\nb = 2\n", { plugins: [marking, keytometa] });
  expect(await notesIn(file)).toEqual({ b: "1" });
});

test("a number that toml spells in its own way can be changed", async () => {
  const file = await memoryFile(toml, "a = 0x10\nz = 1\n", { plugins: [marking, keytometa] });
  await file.update((keys) => keys.lookup(Z).setMeta("note", "17"));
  expect(file.text).toBe("a = 17\nz = 1\n");
});

import { Key, KeyName } from "@elektra/core";
import directoryvalue from "@elektra/plugin-directoryvalue";
import dump from "@elektra/plugin-dump";
import { filterSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const suite = filterSuite(directoryvalue, {
  decoded: { "": "root", a: Uint8Array.of(1), "a/b": "leaf", empty: "", "empty/c": "leaf" },
  encoded: {
    "": "",
    ___dirdata: "root",
    a: "",
    "a/___dirdata": Uint8Array.of(1),
    "a/b": "leaf",
    empty: "",
    "empty/c": "leaf",
  },
});
for (const { name, run } of suite) test(name, run);

// Keys are written as { path: value } or { path: [value, metadata] }.
const ROOT = KeyName.parse("user:/file");
const toKeys = (table) =>
  Object.entries(table).map(([path, entry]) => new Key(ROOT.join(path), ...(Array.isArray(entry) ? entry : [entry])));
const toTable = (keys) =>
  Object.fromEntries(
    Array.from(keys, (key) => [
      key.name.relativeTo(ROOT),
      key.metaEntries().length > 0 ? [key.value, Object.fromEntries(key.metaEntries())] : key.value,
    ]),
  );
const open = async (stored) => {
  const plain = await memoryFile(dump);
  await plain.update((keys) => keys.append(toKeys(stored)));
  return memoryFile(dump, plain.bytes, { plugins: [directoryvalue] });
};
const storedIn = async (file) => toTable(await (await memoryFile(dump, file.bytes)).get());
const put = (table) => (keys) => keys.append(toKeys(table));
const list = (value, array, meta) => [value, { array, ...meta }];

test.each([
  [
    "metadata goes with the value",
    { a: ["A", { m: "v" }], "a/b": "B" },
    { a: "", "a/___dirdata": ["A", { m: "v" }], "a/b": "B" },
  ],
  ["an empty array", { a: list("A", "") }, { a: list("", "#0"), "a/#0": "___dirdata: A" }],
  ["an array without a value", { a: list("", "#0"), "a/#0": "x" }, { a: list("", "#0"), "a/#0": "x" }],
  [
    "arrays in arrays",
    { a: list("A", "#9", { m: "v" }), "a/#0": list("B", "#0"), "a/#0/#0": "x", "a/#9": "C", "a/#9/k": "y", "a/z": "z" },
    {
      a: list("", "#_10"),
      "a/#0": ["___dirdata: A", { m: "v" }],
      "a/#1": list("", "#1"),
      "a/#1/#0": "___dirdata: B",
      "a/#1/#1": "x",
      "a/#_10": "",
      "a/#_10/___dirdata": "C",
      "a/#_10/k": "y",
      "a/z": "z",
    },
  ],
  [
    "a first element that looks like a value",
    { a: list("", "#0"), "a/#0": "___dirdata: x" },
    { a: list("", "#1"), "a/#0": "___dirdata: ", "a/#1": "___dirdata: x" },
  ],
])("stores and reads %s", async (_name, seen, stored) => {
  const file = await open({});
  await file.update(put(seen));
  expect(await storedIn(file)).toEqual(stored);
  expect(toTable(await file.get())).toEqual(seen);
});

test.each([
  ["an empty leaf", { a: "", "a/___dirdata": "", "a/b": "B" }, { a: "", "a/b": "B" }],
  ["a leaf alone", { "a/___dirdata": "A" }, { a: "A" }],
  ["a key with a value and children", { a: "A", "a/b": "B" }, { a: "A", "a/b": "B" }],
  ["two values", { a: "A", "a/___dirdata": "B" }, { a: "A", "a/___dirdata": "B" }],
  ["a trimmed prefix", { a: list("", ""), "a/#0": "___dirdata:", "a/#1": "x" }, { a: list("", "#0"), "a/#0": "x" }],
])("reads %s, and keeps it when another key changes", async (_name, stored, seen) => {
  const file = await open(stored);
  expect(toTable(await file.get())).toEqual(seen);
  await file.update(put({ z: "" }));
  expect(await storedIn(file)).toEqual({ ...stored, z: "" });
});

test("a changed value leaves metadata where the file has it", async () => {
  const stored = { a: ["", { comment: "c", order: "1" }], "a/___dirdata": ["A", { order: "2" }], "a/b": "B" };
  const file = await open(stored);
  await file.update((keys) => (keys.lookup("user:/file/a").value = "new"));
  expect(await storedIn(file)).toEqual({ ...stored, "a/___dirdata": ["new", { order: "2" }] });
});

test("the leaf becomes an element when its key becomes an array", async () => {
  const file = await open({ a: "", "a/___dirdata": "A", "a/#0": "x" });
  await file.update((keys) => keys.lookup("user:/file/a").setMeta("array", ""));
  expect(await storedIn(file)).toEqual({ a: list("", "#1"), "a/#0": "___dirdata: A", "a/#1": "x" });
});

test("the leaf goes when its key loses its children or its value", async () => {
  const file = await open({ "a/___dirdata": "A", "a/b": "B", c: list("", "#1"), "c/#0": "___dirdata: C", "c/#1": "x" });
  await file.update((keys) => put({ c: list("", "#0") })(keys).remove("user:/file/a/b"));
  expect(await storedIn(file)).toEqual({ a: "A", c: list("", "#0"), "c/#0": "x" });
});

test.each([{ "a/___dirdata": "x" }, { a: "A", "a/___dirdata": "x" }])("refuses %j", async (keys) => {
  await expect((await open({})).update(put(keys))).rejects.toMatchObject({
    code: "C03200",
    key: "user:/file/a/___dirdata",
  });
});

test("refuses a null array whose first element looks like its value", async () => {
  const keys = { a: list(null, "#0"), "a/#0": "___dirdata: x" };
  await expect((await open({})).update(put(keys))).rejects.toMatchObject({ code: "C03200", key: "user:/file/a" });
});

test("any file stays as it is beside a new key, and any change reads back or is refused", async () => {
  const path = fc.array(fc.constantFrom("a", "#0", "#0", "#1", "___dirdata"), { minLength: 1, maxLength: 3 });
  const value = fc.constantFrom("", "", "x", "___dirdata: y", "___dirdata:", Uint8Array.of(1));
  const meta = fc.record(
    { array: fc.constantFrom("", "#0", "#1"), m: fc.constantFrom("1", "2") },
    { requiredKeys: [] },
  );
  const table = fc.dictionary(
    path.map((parts) => parts.join("/")),
    fc.tuple(value, meta),
    { maxKeys: 8 },
  );
  // The last index is counted anew for an array that has a value.
  const comparable = (keys) =>
    toTable(Array.from(keys, (key) => key.dup().setMeta("array", key.getMeta("array") && "")));
  const property = fc.asyncProperty(table, table, fc.nat(8), async (stored, changes, removed) => {
    const file = await open(stored);
    await file.update(put({ z: "" }));
    expect(await storedIn(file)).toEqual(toTable(toKeys({ ...stored, z: "" })));
    let intended;
    try {
      await file.update((keys) => {
        keys.remove(keys.at(removed % keys.size).name);
        intended = comparable(put(changes)(keys));
      });
    } catch (error) {
      expect(error.message).toMatch(/___dirdata has the name/);
      return;
    }
    expect(comparable(await file.get())).toEqual(intended);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

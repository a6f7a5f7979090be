import { keysOf } from "../../conditionals/test/related-keys.js";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import reference from "@elektra/plugin-reference";
import { checkSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

async function fileWith(entries) {
  const file = await memoryFile(dump, undefined, { plugins: [reference] });
  await file.update((keys) => keys.append(keysOf(entries)));
  return file;
}

async function specified(spec, options) {
  const scratch = await scratchDatabase(options);
  onTestFinished(() => scratch.close());
  await scratch.kdb.update("spec:/app", (keys) => keys.append(keysOf(spec, "spec:/app")));
  const set = (name, value) => scratch.kdb.update(name, (keys) => keys.append(new Key(name, value)));
  return { ...scratch, set };
}

const ref = (mode, value, meta = {}) => [value, { "check/reference": mode, ...meta }];
const only = (pattern) => ({ "check/reference/restrict": pattern });
const verdict = (entries) =>
  fileWith(entries).then(
    () => "valid",
    (error) => error.message,
  );

const meta = { "check/reference": "single" };
const cases = { valid: [{ value: "./", meta }], invalid: [{ value: "../none", meta }] };
for (const { name, run } of checkSuite(reference, cases)) test(name, run);

const targets = { "pool/a": "", "pool/#0": "", "pool/a/deep": "", other: "" };
const MISSING = "must name an existing key";

test.each([
  ["", {}, "valid"],
  ["../pool/a", {}, "valid"],
  ["@/pool/a", {}, "valid"],
  ["/file/pool/a", {}, "valid"],
  ["user:/file/pool/a", {}, "valid"],
  ["system:/file/pool/a", {}, MISSING],
  ["../pool", {}, MISSING],
  ["pool/a", {}, MISSING],
  ["../a\\", {}, MISSING],
  [new Uint8Array([1]), {}, MISSING],
  ["@/pool/a", only("../pool/_"), "valid"],
  ["@/pool/#0", only("../pool/_"), 'that matches "../pool/_"'],
  ["@/pool/#0", only("@/pool/#"), "valid"],
  ["@/pool/a/deep", only("/file/p*/*"), "that matches"],
  ["@/pool/a/deep", only("user:/file/pool/__"), "valid"],
  ["@/pool/a", only("system:/file/__"), "that matches"],
  ["@/pool/b", only("../pool/_"), MISSING],
  ["@/other", only(""), "must be empty"],
  ["", only(""), "valid"],
  [
    "@/other",
    { ...only("#1"), "check/reference/restrict/#0": "../pool/_", "check/reference/restrict/#1": "../o*" },
    "valid",
  ],
])("the single reference %j with %j", async (value, more, expected) => {
  expect(await verdict({ ...targets, k: ref("single", value, more) })).toContain(expected);
});

const root = (value, more) => ({ "a/to": ref("recursive", value, more) });
test.each([
  ["elements", { k: ref("single", "#1"), "k/#0": "../../other", "k/#1": "" }, "valid"],
  [
    "a wrong element",
    { k: ref("single", "", { array: "#0" }), "k/#0": "../other" },
    "'../other', set in key 'user:/file/k/#0'",
  ],
  ["a line break", { k: ref("single", "../a\nb") }, String.raw`is "../a\nb", but`],
  ["a secret further on", { ...root("@/b"), "b/to": ["@/none", { secret: "1" }] }, "leads to user:/file/b/to, which"],
  ["an unknown kind", { k: ref("double", "") }, 'unknown kind of reference "double"'],
  ["a wildcard in the key's name", { "_/k": ref("single", "@/pool/a", only("../a")) }, "that matches"],
  ["a chain", { ...root("../../b"), "b/to": "../../other" }, "valid"],
  ["a chain as libelektra reads it", root("../../../other"), "valid"],
  ["a broken chain", { ...root("@/b"), "b/to": "@/none" }, "'@/none', set in key 'user:/file/b/to'"],
  ["a diamond", { ...root("#1"), "a/to/#0": "@/b", "a/to/#1": "@/other", "b/to": "@/other" }, "valid"],
  ["a loop", root("../"), 'is "../", but must not close a cycle'],
  ["a cycle further on", { ...root("@/b"), "b/to": "@/c", "c/to": "@/b" }, "c/to, which must not close a cycle"],
  ["a restriction further on", { ...root("@/b"), "b/to": ["@/other", only("")] }, "must be empty"],
  ["two names that go opposite ways", { ...root("@/b"), a: "", b: "", "b/back": ref("recursive", "@/a") }, "valid"],
  [
    "an alternative",
    { ...root("@/b"), b: "", "b/or": ref("alternative", "@/c"), "c/or": "@/none" },
    "key 'user:/file/c/or'",
  ],
  ["the old name after it", { ...root("@/b"), b: "", "b/or": ref("alternative", "@/c"), c: "", "c/to": "x" }, "valid"],
  ["a cycle through it", { ...root("@/b"), a: "", b: "", "b/or": ref("alternative", "@/a") }, "cycle"],
  ["an alternative that is not reached", { "b/or": ref("alternative", "@/none") }, "valid"],
])("judges %s", async (_, entries, expected) => {
  expect(await verdict({ ...targets, ...entries })).toContain(expected);
});

test("refuses to remove a key that is referred to", async () => {
  const file = await fileWith({ ...targets, k: ref("single", "../other") });
  await expect(file.edit({ other: undefined })).rejects.toMatchObject({ code: "C03200", key: "user:/file/k" });
});

test("warns once of a detour, and shows no secret", async () => {
  const file = await fileWith({ ...targets, k: ref("single", "../pool/../other"), l: ref("single", "../../file/k") });
  await file.edit({ more: "" });
  expect(file.warnings).toMatchObject([{ key: "user:/file/k", message: expect.stringContaining("needless") }]);
  expect(await verdict({ k: ref("single", "../hunter2", { secret: "1" }) })).toContain("has a secret value, but");
});

test("follows a long cycle in which every key is a start", async () => {
  const length = 4000;
  const ring = Array.from({ length }, (_, at) => [`${at}/to`, ref("recursive", `../../${(at + 1) % length}`)]);
  expect(await verdict(Object.fromEntries(ring))).toContain("must not close a cycle");
});

test("a specification finds targets and cycles across namespaces", async () => {
  const { set } = await specified({ "jobs/_/after": ref("recursive", "", only("../../_")) });
  await set("system:/app/jobs/a", "");
  await set("user:/app/jobs/b/after", "../../a");
  await expect(set("user:/app/jobs/c/after", "../../d")).rejects.toThrow(MISSING);
  await expect(set("system:/app/jobs/a/after", "../../b")).rejects.toThrow("cycle");
});

test("refuses a graph exactly if its start can reach a cycle", async () => {
  const graphs = fc.array(fc.array(fc.nat(7), { maxLength: 2 }), { minLength: 8, maxLength: 8 });
  const property = fc.asyncProperty(graphs, async (edges) => {
    const walksOn = (node, steps) => steps === 0 || edges[node].some((next) => walksOn(next, steps - 1));
    const entries = edges.flatMap((list, node) => [
      [`${node}/to`, node === 0 ? ref("recursive", "#1") : "#1"],
      ...list.map((next, at) => [`${node}/to/#${at}`, `@/${next}`]),
    ]);
    expect(await verdict(Object.fromEntries(entries))).toContain(walksOn(0, 8) ? "cycle" : "valid");
  });
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

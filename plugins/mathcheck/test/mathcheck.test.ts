import { readFileSync } from "node:fs";
import { keysOf, specified } from "../../conditionals/test/related-keys.js";
import { Key, KeySet } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import mathcheck from "@elektra/plugin-mathcheck";
import { checkSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

async function fileWith(entries) {
  const file = await memoryFile(dump, undefined, { plugins: [mathcheck] });
  await file.update((keys) => keys.append(keysOf(entries)));
  return file;
}

const math = (formula, value = "", meta = {}) => [value, { "check/math": formula, ...meta }];
const stored = async (file) => (await memoryFile(dump, file.bytes)).values();

const meta = { "check/math": "<= * '2' '3'" };
const cases = { valid: [{ value: "6.0", meta }], invalid: [{ value: "7", meta }] };
for (const { name, run } of checkSuite(mathcheck, cases)) test(name, run);

const operands = { a: "3.1", b: "4.5", empty: "", word: "abc", bytes: new Uint8Array([1]) };

test.each([
  ["+ ../a ../b", "7.6"],
  ["- @/b * user:/file/a '2'", "-1.7"],
  ["/ /file/b '-2'", "-2.25"],
  ["+'1e2''-.5'", "99.5"],
  ["../a", "3.1"],
  ["+ '0.1' '0.2'", "0.3"],
  ["/ '1' '3'", "0.333333333333333"],
  ["+ '9007199254740990' '1'", "9007199254740991"],
  ["* '-1' ../empty", "0"],
  ["- ../none '3'", "-3"],
  ["/ ../none '4'", "0.25"],
  [`${"+ '1' ".repeat(20_000)}'1'`, "20001"],
])("stores the result of formula %#", async (formula, result) => {
  expect((await stored(await fileWith({ ...operands, k: math(`:= ${formula}`) }))).k).toBe(result);
});

test.each([
  ["==", ["0.8", "0.800001"], ["0.8001"]],
  ["!=", ["0.8001"], ["0.800001"]],
  ["<", ["0.799999"], ["0.8"]],
  ["<=", ["0.8"], ["0.800001"]],
  [">", ["0.800001"], ["0.8"]],
  [">=", ["0.8"], ["0.799999", "many", "0x10", "Infinity"]],
  ["=>", ["1"], [""]],
])("%s accepts %j and refuses %j", async (relation, good, bad) => {
  const withValue = (value) => fileWith({ k: math(`${relation} + '0.7' '0.1'`, value) });
  for (const value of good) expect((await (await withValue(value)).values()).k).toBe(value);
  for (const value of bad) await expect(withValue(value)).rejects.toMatchObject({ code: "C03200" });
});

test.each([
  ["+ '1' '1'", "C03100", "does not start with"],
  ["==", "C03100", "lacks an operand"],
  [":= + '1'", "C03100", "lacks an operand"],
  ["== '1' + '1'", "C03100", "after its end"],
  ["== 1", "C03100", "neither a quoted number"],
  ["== '1", "C03100", "neither a quoted number"],
  ["== process.exit()", "C03100", "neither a quoted number"],
  ["== other:/a", "C03200", "not a key name"],
  [":= / '1' ../empty", "C03200", "divides by zero"],
  [":= * '1e200' '1e200'", "C03200", "too large"],
  [":= + ../word '1'", "C03200", "user:/file/word, which is not a number"],
  ["== ../bytes", "C03200", "user:/file/bytes, which is not a number"],
  [":= + ./ '1'", "C03200", "computed from itself"],
])("refuses %s", async (formula, code, reason) => {
  const expected = { code, key: "user:/file/k", message: expect.stringContaining(reason) };
  await expect(fileWith({ ...operands, k: math(formula) })).rejects.toMatchObject(expected);
});

test("refuses a change that makes an untouched key wrong, also through a computed one", async () => {
  const file = await fileWith({ a: "1", double: math(":= * ../a '2'"), limit: math(">= ../double", "10") });
  await expect(file.edit({ a: "6" })).rejects.toThrow(/limit is 10, but must be at least 12/);
  expect(await stored(await file.edit({ a: "5" }))).toMatchObject({ double: "10" });
});

test("computes a chain in the order of its dependencies", async () => {
  const chain = Array.from({ length: 300 }, (_, at) => [`k${at}`, math(`:= + ../k${at + 1} '1'`)]);
  expect((await stored(await fileWith(Object.fromEntries(chain)))).k0).toBe("300");
});

test("a get computes what an editor has left stale, and a right value keeps its spelling", async () => {
  const plain = await memoryFile(dump);
  await plain.update((keys) => keys.append(keysOf({ a: "2", k: math(":= ../a", "1"), same: math(":= ../a", "2.00") })));
  const file = await memoryFile(dump, plain.bytes, { plugins: [mathcheck] });
  expect(await file.values()).toEqual({ a: "2", k: "2", same: "2.00" });
});

test("warns when it replaces a value that was just given", async () => {
  const file = await fileWith({ k: math(":= '1'") });
  expect(file.warnings).toEqual([]);
  expect(await stored(await file.edit({ k: "5" }))).toEqual({ k: "1" });
  expect(file.warnings).toMatchObject([{ key: "user:/file/k", module: "mathcheck" }]);
});

test("gives no secret away", async () => {
  const pin = ["4711", { secret: "1" }];
  await expect(fileWith({ pin, k: math("== ../pin", "1") })).rejects.toThrow(/must be the result of/);
  await expect(fileWith({ pin, k: math(":= ../pin") })).rejects.toThrow(/would give away the secret/);
  expect((await (await fileWith({ pin, k: math(":= ../pin", "", { secret: "1" }) })).values()).k).toBe("4711");
});

test("a specification relates the values in force, whatever the parent", async () => {
  const { set, get, warnings } = await specified({
    "": ["", { mountpoint: "app.ecf" }],
    width: ["", { default: "2" }],
    area: math(":= * @/width ../height", "", { default: "0" }),
    limit: math(">= ../area", "", { default: "10" }),
  });
  await set("system:/app/height", "3");
  await set("user:/app/width", "3");
  expect(await get("/app/area")).toBe("9");
  await expect(set("user:/app/width", "4")).rejects.toMatchObject({ key: "default:/app/limit" });
  await set("user:/app/limit", "20");
  await set("user:/app/width", "4");
  expect([await get("/app/area"), warnings]).toEqual(["12", []]);
});

test("what follows from the environment is shown, but not stored", async () => {
  const root = "system:/elektra/contract/mountglobal/gopts";
  const contract = new KeySet(keysOf({ parent: "/app", args: "app", env: "WIDTH=7" }, root));
  const spec = { width: ["", { env: "WIDTH" }], area: math(":= * ../width '2'") };
  const { kdb, paths } = await specified(spec, { contract });
  await kdb.update("/app", (keys) => keys.append(new Key("user:/app/area", "0")));
  await kdb.update("/app", (keys) => keys.append(new Key("user:/app/other")));
  expect((await kdb.get("/app")).lookup("/app/area")).toMatchObject({ text: "14", origin: { file: "$WIDTH" } });
  expect(readFileSync(`${paths.user}/default.ecf`, "utf8")).toMatch(/area\n0\n/);
});

test("agrees with integer arithmetic", async () => {
  const operations = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b };
  const leaf = fc.integer({ min: -9, max: 9 }).map((number) => [`'${number}'`, BigInt(number)]);
  const join = (part) =>
    fc
      .tuple(fc.constantFrom("+", "-", "*"), part, part)
      .map(([sign, a, b]) => [`${sign} ${a[0]} ${b[0]}`, operations[sign](a[1], b[1])]);
  const tree = (depth) => (depth === 0 ? leaf : fc.oneof(leaf, join(tree(depth - 1)), join(tree(depth - 1))));
  const property = fc.asyncProperty(tree(4), async ([formula, result]) => {
    expect((await (await fileWith({ k: math(`:= ${formula}`) })).values()).k).toBe(String(result));
  });
  await fc.assert(property, { seed: 4, numRuns: 50 });
});

test("a key set that is set again does not bring back the value that a formula has replaced", async () => {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("user:/m", { path: "./m.ecf", plugins: ["mathcheck"] });
  await kdb.update("user:/m", (keys) =>
    keys.append(keysOf({ a: "1", b: ["2", { "check/math": ":= * ../a '2'" }] }, "user:/m")),
  );
  const keys = await kdb.get("user:/m");
  keys.lookup("user:/m/a").value = "5";
  await kdb.set(keys, "user:/m");
  keys.lookup("user:/m/b").setMeta("check/math", undefined);
  await kdb.set(keys, "user:/m");
  expect((await kdb.get("user:/m")).lookup("user:/m/b").text).toBe("10");
});

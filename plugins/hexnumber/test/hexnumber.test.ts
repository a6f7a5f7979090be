import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import hexnumber from "@elektra/plugin-hexnumber";
import ini from "@elektra/plugin-ini";
import type from "@elektra/plugin-type";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import { editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(hexnumber)) test(name, run);

const A = "user:/file/a";
const HEX = { "unit/base": "hex" };
const FORCED = { plugins: [hexnumber], config: { force: "1" } };
const holding = async (value, meta, config, plugins = [hexnumber]) => {
  const raw = await memoryFile(dump);
  await raw.update((keys) => keys.append(new Key(A, value, meta)));
  return memoryFile(dump, raw.bytes, { plugins, config });
};
const storedIn = async (file) => (await (await memoryFile(dump, file.bytes)).values()).a;

test.each([
  ["0x1F", { type: "long" }, {}, "31", 0],
  ["0XfF", HEX, {}, "255", 0],
  ["0xFFFFFFFFFFFFFFFF", { type: "unsigned_long_long" }, {}, "18446744073709551615", 0],
  ["0x10", { type: "port" }, { "accept/types/#0": "port" }, "16", 0],
  ["0x10", {}, { force: "" }, "16", 0],
  ["0x10", {}, {}, "0x10", 0],
  ["0x10", { type: "string" }, {}, "0x10", 0],
  ["0x10", { type: "long", "unit/base": "dec" }, {}, "0x10", 0],
  ["26", { type: "long" }, {}, "26", 0],
  ["", HEX, {}, "", 0],
  ["26", HEX, {}, "26", 1],
  ["0x", HEX, {}, "0x", 1],
  ["0xZ", { type: "long" }, {}, "0xZ", 1],
  ["0x10000000000000000", HEX, {}, "0x10000000000000000", 1],
])("%j with %j and %j reads as %j, and stays", async (stored, meta, config, value, warnings) => {
  const file = await holding(stored, meta, config);
  expect(await file.values()).toEqual({ a: value });
  expect(file.warnings).toMatchObject(Array(warnings).fill({ code: "C03100", key: A }));
  await file.update((keys) => keys.lookup(A).setMeta("comment/#0", "x"));
  await file.edit({ b: "" });
  expect(await storedIn(file)).toBe(stored);
});

test.each([
  ["0x1f", "171", "0xab"],
  ["0X1F", "171", "0XAB"],
  ["0x001F", "171", "0x00AB"],
  ["0x01", "4096", "0x1000"],
  ["0x1f", "0X00C", "0X00C"],
  ["0x1f", "-1", "-1"],
  ["0x1f", "none", "none"],
  ["31", "171", "171"],
])("%s set to %s is stored as %s", async (old, value, stored) => {
  expect(await editedText(ini, `a = ${old}\n`, { a: value }, FORCED)).toBe(`a = ${stored}\n`);
});

test.each(["-1", "1.5", "0xG", "18446744073709551616"])("with unit/base, %s is refused", async (value) => {
  await expect((await holding("0x1", HEX)).edit({ a: value })).rejects.toMatchObject({ code: "C03100", key: A });
});

test("a decimal value that is given unit/base keeps its meaning", async () => {
  const file = await holding("26");
  await file.update((keys) => keys.lookup(A).setMeta("unit/base", "hex"));
  expect(await storedIn(file)).toBe("0x1a");
});

test("checks see the decimal value", async () => {
  const file = await holding("0x1F", { type: "short" }, {}, [hexnumber, type]);
  expect(await storedIn(await file.edit({ a: "32" }))).toBe("0x20");
  expect(file.warnings).toEqual([]);
});

test("any number of 64 bits reads back", async () => {
  const file = await holding("0x0", HEX);
  const property = fc.asyncProperty(fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }), async (number) => {
    await file.edit({ a: String(number) });
    expect([await file.values(), await storedIn(file)]).toEqual([{ a: String(number) }, `0x${number.toString(16)}`]);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("one key set can be stored twice", async () => {
  const scratch = await scratchDatabase({ plugins: [hexnumber] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/app", { path: "./a.ini", plugins: ["hexnumber"], config: { force: "1" } });
  writeFileSync(path, "a = 0x0A\nb = 0xb\n");
  const keys = await scratch.kdb.get("user:/app");
  for (const name of "ab") await scratch.kdb.set(keys.append(new Key(`user:/app/${name}`, "12")), "user:/app");
  expect(readFileSync(path, "utf8")).toBe("a = 0x0C\nb = 0xc\n");
});

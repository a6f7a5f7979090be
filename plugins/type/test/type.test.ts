import { readFileSync } from "node:fs";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import type from "@elektra/plugin-type";
import { checkSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import { expect, test } from "vitest";

const BOOLEAN = { type: "boolean" };
const OWN_PAIR = { ...BOOLEAN, "check/boolean/true": "ja", "check/boolean/false": "nein" };
const SIZES = {
  type: "enum",
  "check/enum": "#4",
  "check/enum/#0": "none",
  "check/enum/#1": "small",
  "check/enum/#2": "medium",
  "check/enum/#4": "huge",
  "check/enum/#5": "beyond",
};
const NUMBERED = { ...SIZES, "check/enum/normalize": "1" };
const JOINED = { ...SIZES, "check/enum/delimiter": "_" };
const FLAGS = { ...NUMBERED, ...JOINED };
const A = "user:/file/a";

const suite = checkSuite(type, {
  valid: [
    { value: "65535", meta: { type: "unsigned_short" } },
    { value: "x", meta: { type: "long", "check/type": "char" } },
    { value: "Yes", meta: BOOLEAN, normalized: "1" },
    { value: "nein", meta: OWN_PAIR, normalized: "0" },
    { value: "huge", meta: NUMBERED, normalized: "4" },
    { value: "huge_small_small", meta: FLAGS, normalized: "5" },
  ],
  invalid: [
    { value: "65536", meta: { type: "unsigned_short" } },
    { value: Uint8Array.of(49), meta: { type: "long" } },
    { value: "1", meta: { type: "int" } },
  ],
});
for (const { name, run } of suite) test(name, run);

const open = (config, content) => memoryFile(dump, content, { plugins: [type], config });
const stored = async (file) => (await (await memoryFile(dump, file.bytes)).get()).lookup(A).value;
const store = async (value, meta, config) => {
  const file = await open(config);
  await file.update((keys) => keys.append(new Key(A, value, meta)));
  return file;
};

test.each([
  ["short", ["0", "-32768", "32767"], ["", "-0", "+1", "01", " 1", "1\n", "0x10", "1.0", "32768", "-32769", null]],
  ["long", ["-2147483648", "2147483647"], ["2147483648"]],
  ["unsigned_long", ["4294967295"], ["-1", "4294967296"]],
  [
    "long_long",
    ["-9223372036854775808", "+9223372036854775807", "-0"],
    ["9223372036854775808", "-9223372036854775809"],
  ],
  ["unsigned_long_long", ["18446744073709551615"], ["18446744073709551616", "-1"]],
  ["float", ["3.4e38", "0e99", "0x1p127"], ["1e39", "1e-50", ".inf", "0x1p128"]],
  [
    "double",
    [
      "1.",
      ".5",
      "+1",
      "-0",
      "1E+300",
      "inf",
      "-Infinity",
      "nan",
      "-nan",
      "0x1.8p3",
      "-.Inf",
      ".nan",
      "0o17",
      "9".repeat(400),
    ],
    ["", ".", "1e", "1,5", "1_0", "1 ", "1e999", "1e-999"],
  ],
  ["unsigned long long", ["18446744073709551615"], ["-1"]],
  ["HEX", ["1f", "0xFF"], ["", "0x", "g"]],
  ["long_double", ["1e999"], ["x"]],
  ["char", ["a", "\n"], ["", "ab", "é"]],
  ["octet", ["a", Uint8Array.of(255)], [Uint8Array.of(1, 2), null]],
  ["wchar", ["é", "🔑"], ["", "ab"]],
  ["wstring", ["é"], [""]],
  ["string", ["", "a", null], [Uint8Array.of(1)]],
  ["any", ["", null, Uint8Array.of(1)], []],
  ["binary", [Uint8Array.of(1)], []],
  ["boolean", ["1", "0", "on", "OFF", "enabled", "disable"], ["", "2", "y"]],
  [OWN_PAIR, ["ja", "Nein", "1"], ["yes"]],
  [{ ...BOOLEAN, "check/boolean/true": "ja" }, [], ["ja", "1"]],
  [SIZES, ["none", "huge"], ["", "Huge", "1", "beyond", "small_huge"]],
  [JOINED, ["small", "small_huge"], ["small_", "small_big"]],
  [NUMBERED, ["0", "4"], ["3", "5"]],
  [FLAGS, ["7"], ["8"]],
  [{ ...SIZES, "check/enum/delimiter": "__" }, [], ["small"]],
  [{ type: "enum" }, [], [""]],
  [{ type: "enum", "check/enum/#0": "a" }, ["a"], ["b"]],
  [{ "check/enum/#0": "a" }, ["b"], []],
])("%j takes its values and no others", async (rule, valid, invalid) => {
  const meta = typeof rule === "string" ? { type: rule } : rule;
  for (const value of valid) await store(value, meta);
  for (const value of invalid) {
    await expect(store(value, meta), String(value)).rejects.toMatchObject({ code: "C03200", module: "type", key: A });
  }
});

const LETTERS = { booleans: "#0", "booleans/#0/true": "t", "booleans/#0/false": "f" };

test.each([
  ["TRUE", BOOLEAN, {}, "TRUE", "1"],
  ["f", BOOLEAN, LETTERS, "f", "0"],
  ["1", BOOLEAN, { ...LETTERS, "boolean/restoreas": "#0" }, "t", "1"],
  ["no", BOOLEAN, { "boolean/restoreas": "#2" }, "off", "0"],
  ["no", BOOLEAN, { "boolean/restoreas": "none" }, "0", "0"],
  ["1", OWN_PAIR, { "boolean/restoreas": "#2" }, "ja", "1"],
  ["ja", OWN_PAIR, { "boolean/restoreas": "none" }, "1", "1"],
  ["2", NUMBERED, {}, "medium", "2"],
  ["0", FLAGS, {}, "none", "0"],
  ["6", FLAGS, {}, "medium_huge", "6"],
])("%j with %j and the options %j is stored as %j", async (value, meta, config, inFile, seen) => {
  const file = await store(value, meta, config);
  expect(await stored(file)).toBe(inFile);
  expect((await file.get()).lookup(A).value).toBe(seen);
});

test.each([{ type: "long" }, BOOLEAN, SIZES])("a secret that is not of %j is not shown", async (meta) => {
  const { message } = await store("hunter2", { ...meta, secret: "1" }).catch((error) => error);
  expect(message).toContain(`${A} has a secret value, but must be`);
  expect(message).not.toContain("hunter2");
});

test("configured booleans replace the usual ones", async () => {
  await expect(store("yes", BOOLEAN, LETTERS)).rejects.toThrow(`${A} is "yes", but must be a boolean: 1/0, t/f`);
});

test.each(["YES", "1"])("restoreas leaves an unchanged %s alone", async (value) => {
  const file = await open({ "boolean/restoreas": "#2" }, (await store(value, BOOLEAN)).bytes);
  await file.update((keys) => keys.append(new Key("user:/file/b")).lookup(A).setMeta("note", "x"));
  expect(await stored(file)).toBe(value);
});

test("a respelled value stays so when its key set is stored again", async () => {
  const scratch = await scratchDatabase({ plugins: [type] });
  try {
    const path = await scratch.mount("user:/file", { path: "./file", plugins: ["dump", "type"] });
    const keys = await scratch.kdb.get("user:/file");
    await scratch.kdb.set(keys.append(new Key(A, "2", NUMBERED)), "user:/file");
    await scratch.kdb.set(keys.append(new Key("user:/file/b")), "user:/file");
    expect(readFileSync(path, "utf8")).toContain("\na\nmedium\n");
  } finally {
    await scratch.close();
  }
});

test("a specification has an index stored as its name, with no mount of the plugin", async () => {
  const scratch = await scratchDatabase({ plugins: [type] });
  try {
    const path = await scratch.mount("user:/file", { path: "./file", plugins: ["dump"] });
    await scratch.kdb.update("spec:/file", (keys) => keys.append(new Key("spec:/file/a", "", NUMBERED)));
    await scratch.kdb.update("user:/file", (keys) => keys.append(new Key(A, "2")));
    expect(readFileSync(path, "utf8")).toContain("\na\nmedium\n");
  } finally {
    await scratch.close();
  }
});

test("a key in spec:/ needs no value of its type", async () => {
  const scratch = await scratchDatabase({ plugins: [type] });
  try {
    await scratch.mount("spec:/app", { path: "./spec", plugins: ["dump", "type"] });
    await scratch.kdb.update("spec:/app", (keys) => keys.append(new Key("spec:/app/port", "", { type: "long" })));
    expect((await scratch.kdb.get("spec:/app")).lookup("spec:/app/port").getMeta("type")).toBe("long");
  } finally {
    await scratch.close();
  }
});

test.each([
  [{ booleans: "two" }, /last index/],
  [{ booleans: "#0", "booleans/#0/true": "t" }, /booleans\/#0\/false is missing/],
  [{ ...LETTERS, "boolean/restoreas": "#1" }, /restoreas must be/],
])("the options %j are refused when mounting", async (config, message) => {
  await expect(open(config)).rejects.toMatchObject({ code: "C01200", message: expect.stringMatching(message) });
});

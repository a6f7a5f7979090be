import { ErrorCode } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import toml from "@elektra/plugin-toml";
import { formatSuite, valuesOf } from "@elektra/testing";
import { expect, test } from "vitest";
import { at, open } from "./file.js";

const sample = `# settings
name = 'café' # inline
list = [1.0, 0x10]

[nested]
\ton=true
`;
const suite = formatSuite(toml, {
  plugins: [base64],
  sample,
  keys: { name: "café", list: "", "list/#0": "1.0", "list/#1": "16", nested: "", "nested/on": "1" },
  change: { key: "name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "nested/x": "y" }, result: `${sample}\tx="y"\n` },
  broken: { content: "a = 1\n\nb = two\n", line: 3 },
});
for (const { name, run } of suite) test(name, run);

const described = async (text) =>
  Object.fromEntries(
    Array.from(await (await open(text)).get(), (key) => [
      key.name.relativeTo("user:/file"),
      { value: key.value, ...Object.fromEntries(key.metaEntries()) },
    ]),
  );

test.each([
  ["+1_000", { value: "+1000", type: "long_long", origvalue: "+1_000" }],
  ["123456789012345678901234567890", { value: "123456789012345678901234567890", type: "long_long" }],
  [
    "0xffffffffffffffff",
    { value: "18446744073709551615", type: "unsigned_long_long", origvalue: "0xffffffffffffffff" },
  ],
  ["0b11", { value: "3", type: "unsigned_long_long", origvalue: "0b11" }],
  ["0.10000000000000000001e+3", { value: "0.10000000000000000001e+3", type: "double" }],
  ["-inf", { value: "-inf", type: "double" }],
  ["false", { value: "0", type: "boolean" }],
  ["1979-05-27 07:32:00.123456789-07:00", { value: "1979-05-27 07:32:00.123456789-07:00" }],
  ["07:32", { value: "07:32" }],
  ['"\\e\\x41\\u00e9"', { value: "\x1bAé", type: "string", tomltype: "string_basic", origvalue: "\\e\\x41\\u00e9" }],
  ["'C:\\x'", { value: "C:\\x", type: "string", tomltype: "string_literal" }],
  ['"""\nx \\\n y""""', { value: 'x y"', type: "string", tomltype: "string_ml_basic", origvalue: '\nx \\\n y"' }],
  ["'''x\ny'''", { value: "x\ny", type: "string", tomltype: "string_ml_literal" }],
  ['"@NULL"', { value: null, tomltype: "string_basic" }],
  ['"@BASE64AP8="', { value: Uint8Array.of(0, 255), type: "string", tomltype: "string_basic" }],
  ["[]", { value: "", array: "" }],
  ["{\n}", { value: "", tomltype: "inlinetable" }],
])("reads the value %j", async (text, key) => {
  expect(await described(`a = ${text}\n`)).toEqual({ a: { ...key, order: "0" } });
});

test("gives keys to the tables that libelektra gives them to", async () => {
  expect(await described("d.e = 07:00:00\n[t.u]\n[[v]]\n[[v]]\n[[v.w]]\nz = 07:00:00\n")).toEqual({
    "d/e": { value: "07:00:00", order: "0" },
    "t/u": { value: "", order: "1", tomltype: "simpletable" },
    v: { value: "", order: "2", tomltype: "tablearray", array: "#1" },
    "v/#0": { value: "" },
    "v/#1/w": { value: "", order: "3", tomltype: "tablearray", array: "#0" },
    "v/#1/w/#0/z": { value: "07:00:00", order: "4" },
  });
});

test("reads comments and empty lines as metadata", async () => {
  const comment = (index, text, space) => ({
    [`comment/#${index}`]: text,
    [`comment/#${index}/space`]: space,
    [`comment/#${index}/start`]: text === undefined ? "" : "#",
  });
  expect(await described("# top\n\na = [ # first\n  07:00:00,  #one\n] # after\n\t# end\n")).toEqual({
    "": { value: "", ...comment(1, " end", "\t") },
    a: {
      value: "",
      array: "#0",
      order: "0",
      ...comment(0, " after", " "),
      ...comment(1, " top", ""),
      ...comment(2, undefined, ""),
    },
    "a/#0": { value: "07:00:00", ...comment(0, "one", "  "), ...comment(1, " first", " ") },
  });
});

test("a key's origin is its value, or its header", async () => {
  const keys = await (await open("\n[t]\n  a = [1, 22]\n")).get();
  expect(keys.lookup(at("t")).origin).toMatchObject({ line: 2, column: 1 });
  expect(keys.lookup(at("t/a/#1")).origin).toMatchObject({ line: 3, column: 11 });
});

test("reads a string of a megabyte", async () => {
  const file = await open(`a = "${"x\\n".repeat(400_000)}"`);
  expect(valuesOf(await file.get(), file.parent).a).toHaveLength(800_000);
});

test.each([
  ["a = secret", 1, 5, /Text must be in quotes/],
  ["a = 1 secret", 1, 7, /expected the end of the line/],
  ["a =\n", 1, 4, /Found the end of the line, but expected a value/],
  ["a = 2023-02-29", 1, 5, /not a valid number, date/],
  ["a = 007", 1, 5, /not a valid number/],
  ['a = "secret\nb = 1', 1, 5, /not closed with "/],
  ['a = "C:\\secret"', 1, 8, /Write a backslash as/],
  ['a = "\\ud800"', 1, 6, /no Unicode character/],
  ["a = 1 # \x01", 1, 9, /control character/],
  ["a = 1\n'a' = 2", 2, 1, /defined already/],
  ["[a]\n[a]", 2, 1, /defined already/],
  ["[a.b]\n[[a]]", 2, 1, /defined already/],
  ["a.b = 1\n[a]", 2, 1, /defined already/],
  ["[a.b]\n[a]\nb.c = 1", 3, 1, /defined already/],
  ["a = {}\n[a.b]", 2, 1, /no table can extend/],
  ["a = [1 2]", 1, 8, /expected a comma or \]/],
  ["a b = 1", 1, 3, /must be in quotes/],
  [`a = ${"[".repeat(1001)}`, 1, 1005, /more than 1000 levels/],
  [`${"a.".repeat(1001)}a = 1`, 1, 1, /more than 1000 levels/],
])("names the place of syntax error %#", async (text, line, column, message) => {
  const error = await (await open(text)).get().catch((error) => error);
  expect(error).toMatchObject({ code: ErrorCode.Syntactic, line, column, message: expect.stringMatching(message) });
  expect(error.message).not.toContain("secret");
});

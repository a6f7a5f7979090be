import { Key } from "@elektra/core";
import json from "@elektra/plugin-json";
import { formatSuite, memoryFile, valuesOf } from "@elektra/testing";
import { describe, expect, test } from "vitest";

const sample = `// settings
{
\t"name" : "café", /* inline */
\t"list" : [1.0, 2e3],
\t"nested" : {
\t\t"on" : true, // why
\t},
}
`;
const suite = formatSuite(json, {
  sample,
  keys: { name: "café", list: "", "list/#0": "1.0", "list/#1": "2e3", "nested/on": "1" },
  change: { key: "name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "nested/x": null }, result: sample.replace("// why\n", '// why\n\t\t"x" : null,\n') },
  broken: { content: '{\n  "a": 1\n  "b": 2\n}', line: 3 },
});
for (const { name, run } of suite) test(name, run);

const at = (path) => `user:/file/${path}`;
const set = (path, value) => (keys) => {
  const key = keys.lookup(at(path));
  if (key) key.value = value;
  else keys.append(new Key(at(path), value));
};
const put = (path, value, meta) => (keys) => keys.append(new Key(at(path), value, meta));
const rm = (path) => (keys) => keys.cut(at(path));
const both =
  (...steps) =>
  (keys) =>
    steps.map((step) => step(keys));

async function edited(text, change) {
  const file = await memoryFile(json, text);
  await file.update(change);
  return file.text;
}

test("keys are laid out as libelektra's are, and each knows its place", async () => {
  const file = await memoryFile(
    json,
    '{"a/b": {"": {}},\n "l": [[], null], "n": 9007199254740993, "s": "1", "#10": 0}',
  );
  const keys = [...(await file.get())].map((key) => [
    key.name.relativeTo(file.parent),
    key.value,
    key.metaEntries().flat(),
  ]);
  expect(keys).toEqual([
    ["\\#10", "0", ["type", "double"]],
    ["a\\/b/%/___empty_map", "", []],
    ["l", "", ["array", "#1"]],
    ["l/#0", "", ["array", ""]],
    ["l/#1", null, []],
    ["n", "9007199254740993", ["type", "double"]],
    ["s", "1", ["type", "string"]],
  ]);
  expect((await file.get()).lookup(at("l/#1")).origin).toEqual({ file: "file", line: 2, column: 12 });
});

test("a new file is laid out as libelektra lays it out", async () => {
  expect(await edited(undefined, both(put("b/#0", "x"), put("a", "1"), put("e", "", { array: "" })))).toBe(
    '{\n    "a": "1",\n    "b": [\n        "x"\n    ],\n    "e": [\n\n    ]\n}\n',
  );
});

describe.each(
  Object.entries({
    "values keep their type": [
      ['{"a": 1}', set("a", "1.50"), '{"a": 1.50}'],
      [
        "[1, 1, 1, 1]",
        both(set("#0", "0x1f"), set("#1", "+007"), set("#2", "-.5e3"), set("#3", "2.")),
        "[31, 7, -0.5e3, 2]",
      ],
      ['{"a": "x"}', set("a", "80"), '{"a": "80"}'],
      ['{"a": "80"}', set("a", "true"), '{"a": "true"}'],
      ['{"a": true}', set("a", "off"), '{"a": false}'],
      ['{"a": 1}', put("a", "2"), '{"a": 2}'],
      ['{"a": 1}', put("a", "x"), '{"a": "x"}'],
      ['{"a": 1}', put("a", "1", { type: "string" }), '{"a": "1"}'],
      ['{"a": "1"}', put("a", "1", { type: "long" }), '{"a": 1}'],
      ['{"a": null}', set("a", "x"), '{"a": "x"}'],
      [
        '{"a": "\\u00e9", "b": 1}',
        both(put("a", "é", { type: "string" }), set("b", null)),
        '{"a": "\\u00e9", "b": null}',
      ],
    ],
    "new entries take their neighbours' style": [
      ['{"a":1,"b":2}', put("c/d", "x"), '{"a":1,"b":2,"c":{"d":"x"}}'],
      ['{ "a": 1 }', put("b", "x"), '{ "a": 1, "b": "x" }'],
      ['{\n  "a": 1 // one\n}', put("b/c", "x"), '{\n  "a": 1, // one\n  "b": {\n    "c": "x"\n  }\n}'],
      ['{\n  "a": {}\n}', put("a/b", "x"), '{\n  "a": {\n    "b": "x"\n  }\n}'],
      ['{\n  "a": { // none\n  }\n}', put("a/b", "x"), '{\n  "a": { // none\n    "b": "x"\n  }\n}'],
      ["[1, 2]", put("#2", "3"), "[1, 2, 3]"],
      ['["1"]', put("#2", "3"), '["1", null, "3"]'],
      ["// nothing yet", put("a", "x"), '// nothing yet\n{\n    "a": "x"\n}\n'],
      ['{\r\n"a": 1,\n"b": 2\r\n}', put("c", "x"), '{\r\n"a": 1,\n"b": 2,\r\n"c": "x"\r\n}'],
    ],
    "a removal takes its line and comma, and no comment": [
      ['{\n  "a": 1,\n  "b": 2\n}', rm("b"), '{\n  "a": 1\n}'],
      ['{\n  // about a\n  "a": 1, // one\n  "b": 2\n}', rm("a"), '{\n  // about a\n  // one\n  "b": 2\n}'],
      ['{\n  "a": {\n    "x": 1 // in\n  },\n  "b": 2\n}', rm("a"), '{\n  // in\n  "b": 2\n}'],
      ['{ "a": 1, "b": 2, "c": 3 }', both(rm("a"), rm("c")), '{ "b": 2 }'],
      ['{"a": 1, "a": 2, "b": 3}', rm("a"), '{"b": 3}'],
      ["[1, /* two */ 2, 3]", rm("#0"), "[/* two */ 2, 3]"],
      ['{\n  "a": 1\n}', rm("a"), "{}"],
      ['{"a": {}, "b": 1}', rm("a"), '{"b": 1}'],
      ['{"a": {"x": 1}}', both(rm("a"), put("a/___empty_map", "")), '{"a": {}}'],
      ['{"a": {"\\u0000": 1, "x": 2}}', rm("a"), '{"a": {"\\u0000": 1}}'],
    ],
    "a key with a value and children uses ___dirdata": [
      ['{"a": 1}', put("a/b", "x"), '{"a": {"___dirdata": 1, "b": "x"}}'],
      ['{"a": {"___dirdata": 1, "b": "x"}}', rm("a/b"), '{"a": 1}'],
      ['{"a": null, "b": ""}', both(put("a/#0", "x"), put("b/c", "y")), '{"a": ["x"], "b": {"c": "y"}}'],
      ['{"a": [1, 2]}', set("a", "v"), '{"a": ["___dirdata: v", 1, 2]}'],
      ['{"a": ["___dirdata: v", 1]}', set("a", ""), '{"a": [1]}'],
      ['["x"]', set("#0", "___dirdata: y"), '["___dirdata: ", "___dirdata: y"]'],
    ],
  }),
)("%s", (_title, cases) => {
  test.each(cases)("%j, case %#", async (before, change, after) => {
    expect(await edited(before, change)).toBe(after);
  });
});

test.each([
  ['{"a": 1}', set("a", "many"), "a", /is a number/],
  ['{"a": true}', set("a", "2"), "a", /is a boolean/],
  ['{"a": []}', put("a/b", ""), "a/b", /is in an array/],
  ['{"a": []}', put("a/#99999999", ""), "a/#_______99999999", /gap/],
  ["{}", put("a", "", { type: "enum" }), "a", /type enum/],
  ["{}", put("a", "", { description: "x" }), "a", /metadata description/],
  ["{}", put("a/".repeat(1001), ""), `${"a/".repeat(1000)}a`, /1000 levels/],
  [Buffer.from('{"a": "\xe9"}', "latin1"), set("a", "🔑"), "a", /Latin-1 lacks/],
])("refuses by name what it cannot hold, case %#", async (text, change, path, reason) => {
  await expect(edited(text, change)).rejects.toMatchObject({
    code: "C03200",
    key: at(path),
    message: expect.stringMatching(reason),
  });
});

test.each([
  ["{'a': 1}", 1, 2],
  ['{"a": 01}', 1, 7],
  ['{"a": "x\n"}', 1, 7],
  ['\r\n["C:\\temp\\x"]', 2, 10],
  ["[1,,]", 1, 4],
  ["{} /* open", 1, 4],
  ["{}\n{}", 2, 1],
  ["[".repeat(100_000), 1, 1001],
  [Buffer.concat([Buffer.from('["é",\n "'), Buffer.of(0xe9), Buffer.from('"]')]), 2, 3],
])("places a syntax error, case %#", async (text, line, column) => {
  await expect((await memoryFile(json, text)).get()).rejects.toMatchObject({ code: "C03100", line, column });
});

test("a file of 1,000 levels is read and changed", async () => {
  const nest = (inner) => '{"a":'.repeat(1000) + inner + "}".repeat(1000);
  expect(await edited(nest("1"), (keys) => (keys.at(0).value = "2"))).toBe(nest("2"));
});

test("a long name with many children is refused before it fills the memory", async () => {
  const file = await memoryFile(json, `{"${"n".repeat(1 << 16)}": [${"0,".repeat(1000)}0]}`);
  await expect(file.get()).rejects.toThrow(/expand to more than/);
});

test("the elements after a removed one move up", async () => {
  const file = await memoryFile(json, '[{"a": 1}, {"b": 2}, {"c": 3}]');
  await file.update(rm("#1"));
  expect(valuesOf(await file.get(), file.parent)).toEqual({ "": "", "#0/a": "1", "#1/c": "3" });
});

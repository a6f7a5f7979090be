import yaml from "@elektra/plugin-yaml";
import { formatSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";
import { at, values } from "./edits.js";

const sample = `# settings
name: café  # inline
list: [1.0, 0x1f]
nested: &n
    on: true  # why
    text: |
      a
copy:
- 'x'
`;
const suite = formatSuite(yaml, {
  sample,
  keys: {
    name: "café",
    list: "",
    "list/#0": "1.0",
    "list/#1": "0x1f",
    "nested/on": "1",
    "nested/text": "a\n",
    copy: "",
    "copy/#0": "x",
  },
  change: { key: "name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "nested/x": null, "copy/#1": "y" }, result: `${sample.replace("  a\n", "  a\n    x: ~\n")}- 'y'\n` },
  broken: { content: "a: 1\nb: @x\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

test.each([
  ["words of YAML 1.1 as strings", "a: NO\nb: on\nc: 2001-01-01", { a: "NO", b: "on", c: "2001-01-01" }],
  ["every null", "a:\nb: ~\nc: NULL\nd: 'null'", { a: null, b: null, c: null, d: "null" }],
  ["numbers unrounded", "a: 12345678901234567890.10\nb: .inf", { a: "12345678901234567890.10", b: ".inf" }],
  [
    "tags",
    "a: !!str true\nb: !!bool 'true'\nc: !Ref x\nd: !!binary |\n  aG\n  k=",
    { a: "true", b: "1", c: "x", d: Uint8Array.of(104, 105) },
  ],
  ["tag handles", "%TAG !y! tag:yaml.org,2002:\n---\na: !y!binary aGk=", { a: Uint8Array.of(104, 105) }],
  ["empty collections", "a: {}\nb: []", { "a/___empty_map": "", b: "" }],
  [
    "values of parents",
    'a: {___dirdata: x, b: y}\nc: ["___dirdata: z", w]',
    { a: "x", "a/b": "y", c: "z", "c/#0": "w" },
  ],
  [
    "merges, own members first",
    "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}",
    { "a/x": "1", "a/y": "1", "b/y": "2", "b/z": "2", "c/x": "3", "c/y": "1", "c/z": "2" },
  ],
  ["a quoted << as a name", '"<<": {a: x}', { "<</a": "x" }],
  ["an alias as a name", "a: &k b\n*k : c", { a: "b", b: "c" }],
  [
    "several documents",
    "a: x\n---\n---\n- y\n...\nz\n---\n",
    { a: "x", "___documents/#2": "", "___documents/#2/#0": "y", "___documents/#3": "z" },
  ],
  [
    "a closing bracket below its name",
    "a: [\n  x,\n]\nb:\n  c: {\n    d: y\n  }\ne: |\n  [\n  ]\n",
    { a: "", "a/#0": "x", "b/c/d": "y", e: "[\n]\n" },
  ],
  ["only comments", "# a\n", {}],
])("reads %s", async (_name, text, expected) => {
  expect(await values(text)).toEqual(expected);
});

test("types and metadata are read", async () => {
  const text = "a: 0o7\nb: False\nc: '1'\nd: x\ne: [x]\nf: !<!elektra/meta> [5, {type: long, note: }]";
  const keys = await (await memoryFile(yaml, text)).get();
  expect([..."abcdef"].map((name) => Object.fromEntries(keys.lookup(at(name)).metaEntries()))).toEqual([
    { type: "double" },
    { type: "boolean" },
    { type: "string" },
    {},
    { array: "#0" },
    { type: "long", note: "" },
  ]);
});

test("an inherited key comes from the line that spells its value", async () => {
  const keys = await (await memoryFile(yaml, "a: &a\n  x: 1\nb:\n  <<: *a\n")).get();
  expect(keys.lookup(at("b/x")).origin).toMatchObject({ line: 2, column: 6 });
});

test("warns of members that have no key", async () => {
  const file = await memoryFile(yaml, "a: 1\na: 2\n[b]: 3\n___documents: 4\n");
  expect([...(await file.get())].map(({ value }) => value)).toEqual(["2"]);
  expect(file.warnings.map(({ line }) => line).sort()).toEqual([1, 3, 4]);
});

const levels = (count, line) => Array.from({ length: count }, (_, level) => line(level)).join("\n");
const laughs = (open, close) =>
  `l0: &l0 {a: x}\n${levels(30, (n) => `l${n + 1}: &l${n + 1} ${open}${`*l${n},`.repeat(9)}${close}`)}`;

test.each([
  ["an unknown alias", "a: 1\nb: *secret", /No anchor/, 2],
  ["an alias from another document", "a: &x 1\n---\nb: *x", /No anchor/, 3],
  ["a value that contains itself", "a: &a\n  b: *a", /inside the value/, 2],
  ["aliases that multiply", laughs("[", "]"), /expand to more than/, 7],
  ["merges that multiply", laughs("{<<: [", "]}"), /expand to more than/, 7],
  ["deep nesting", "[".repeat(50_000), /1000 levels/, 1],
  [
    "deep nesting through aliases",
    `a: &a ${"[".repeat(600)}${"]".repeat(600)}\nb: ${"[".repeat(600)}*a${"]".repeat(600)}`,
    /1000 levels/,
    2,
  ],
  ["tabs", "a:\n\tb: secret", /Indent with spaces/, 2],
  ["an open quote", 'a: "secret\nb: 1', /Close the quote/, 2],
  ["an error after a closing bracket", "a: [\n]\nb: c: secret", /Line the entry up/, 3],
  ["bad Base64", "a: !!binary secret!", /Base64/, 1],
  ["bad metadata", "a: !elektra/meta [secret]", /needs a value and its metadata/, 1],
])("fails on %s", async (_name, text, reason, line) => {
  const error = await values(text).catch((failure) => failure);
  expect(error).toMatchObject({ code: "C03100", line, message: expect.stringMatching(reason) });
  expect(error.message).not.toContain("secret");
});

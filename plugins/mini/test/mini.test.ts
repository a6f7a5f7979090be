import { Key } from "@elektra/core";
import mini from "@elektra/plugin-mini";
import { formatSuite, memoryFile, scratchDatabase, valuesOf } from "@elektra/testing";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";

const elektra = {};
const java = { config: { dialect: "java" } };

describe.each([
  ["elektra", elektra, "café"],
  ["java", java, "café ; why"],
])("the contract, in the dialect %s", (_, options, name) => {
  const sample = "# settings\nname = café ; why\ndb/port = 1\n\nlast = a\\\n  b\n";
  const suite = formatSuite(mini, {
    ...options,
    sample,
    keys: { name, "db/port": "1", last: "ab" },
    change: { key: "db/port", value: "2", result: sample.replace("1", "2") },
    add: { keys: { "db/host": "x" }, result: sample.replace("1\n", "1\ndb/host = x\n") },
  });
  for (const { name, run } of suite) test(name, run);
});

test.each([
  [elektra, "a=\\;\\#\\=\\\\", { a: ";#=\\" }],
  [elektra, "a = #fff\nb = x#y;z # c", { a: "", b: "x#y;z" }],
  [elektra, "a b = 1  \nc: 2\nd:e=3", { "a b": "1", c: "2", "d:e": "3" }],
  [elektra, "=root\nx/\\\\#0=1\ny/#1=2\nk\\/x=3", { "": "root", "x/#0": "1", "y/#1": "2", "k\\/x": "3" }],
  [elektra, "a=C:\\dir\nb=1 ; c\\\nd=2", { a: "C:\\dir", b: "1", d: "2" }],
  [java, "a 1\nb:2\nc\n! d=4\n  e\t= = 5 ", { a: "1", b: "2", c: "", e: "= 5 " }],
  [java, "color = #fff\nurl=jdbc:x;a=b", { color: "#fff", url: "jdbc:x;a=b" }],
  [java, "a\\ b\\:c=\\u00e9\\t\\q", { "a b:c": "é\tq" }],
  [java, "list = \\\n  a,\\\n  #b\n# c\\\nd=\\\\\ne=1", { list: "a,#b", d: "\\", e: "1" }],
  [java, "http\\://a/..=1\na=1\na=2", { "http:/%/a/\\..": "1", a: "2" }],
  [java, "\\\n#b\na=1\\", { a: "1" }],
])("%j reads %j", async (options, text, keys) => {
  const file = await memoryFile(mini, text, options);
  expect(valuesOf(await file.get(), file.parent)).toEqual(keys);
});

test.each([
  [elektra, "", { b: ";#=\\", "a/#0": " x\n", "": "r" }, "=r\na/\\\\#0=\\ x\\n\nb=\\;\\#\\=\\\\\n"],
  [elektra, "a = ; c\n", { a: "1" }, "a = 1 ; c\n"],
  [elektra, "  a = 1 ; c\nb=2\n", { a: undefined }, "  ; c\nb=2\n"],
  [elektra, "a=1\na=2\n", { a: "3" }, "a=1\na=3\n"],
  [elektra, "a=1\nb=2\na=3\n", { a: undefined }, "b=2\n"],
  [elektra, "[junk]\na=1\n# end\n", { b: "2" }, "[junk]\na=1\nb=2\n# end\n"],
  [java, "a\n", { a: "1" }, "a=1\n"],
  [java, "a 1\n", { a: "=x;#", "b c": "2" }, "a \\=x;#\nb\\ c 2\n"],
  [java, "a    : 1\n", { b: "é" }, "a    : 1\nb : \\u00E9\n"],
  [java, "a=é\n", { b: "ü€" }, "a=é\nb=ü\\u20AC\n"],
  [java, "a=1,\\\n  2\nb=3\n", { a: "4" }, "a=4\nb=3\n"],
  [java, "a=1\\\n", { b: "2" }, "a=1\nb=2\n"],
])("%j edits %j with %j", async (options, text, values, result) => {
  expect(await editedText(mini, text, values, options)).toBe(result);
});

test("warns of a line that is no pair, by its number", async () => {
  const file = await memoryFile(mini, "a=1\\\n  2\n[section]\n");
  await file.get();
  expect(file.warnings).toMatchObject([{ line: 3, message: expect.stringContaining("Line 3: '[section]'") }]);
});

test("names the line of a path that is no key name", async () => {
  await expect((await memoryFile(mini, "a=1\nb\\.c=2\n")).get()).rejects.toMatchObject({ code: "C03100", line: 2 });
});

test("refuses a name that Java's dialect would split", async () => {
  const file = await memoryFile(mini, "", java);
  await expect(file.update((keys) => keys.append(new Key(file.parent.child("a/b"))))).rejects.toThrow(
    "cannot be stored",
  );
});

test("refuses an unknown dialect", async () => {
  await expect(memoryFile(mini, "", { config: { dialect: "c" } })).rejects.toThrow("Choose elektra or java");
});

test("reads a file named .properties as Java does", async () => {
  const scratch = await scratchDatabase({ plugins: [mini] });
  try {
    writeFileSync(await scratch.mount("user:/app", { path: "./a.properties", plugins: ["mini"] }), "color = #fff\n");
    expect(valuesOf(await scratch.kdb.get("user:/app"), "user:/app")).toEqual({ color: "#fff" });
  } finally {
    await scratch.close();
  }
});

test.each([
  ["elektra", elektra, ["=", " = ", ": "], ["", " ; note", "\t# note"]],
  ["java", java, ["=", " = ", ":", " "], [""]],
])("random edits in the dialect %s change nothing else", async (_, options, separators, comments) => {
  const key = fc.constantFrom("a", "b.c", "d/e", "d/f", "é");
  const spelled = fc.constantFrom(
    ["1", "1"],
    ["", ""],
    ["x\\\n   y", "xy"],
    ["\\#\\u00e9\\\\", "#é\\"],
    ["a b", "a b"],
  );
  const entry = fc
    .tuple(fc.constantFrom("", "  "), key, fc.constantFrom(...separators), spelled, fc.constantFrom(...comments))
    .map(([indent, key, separator, [raw, value], comment]) => ({
      text: indent + key + separator + raw + comment,
      key,
      value,
      comment: comment.trim() || undefined,
    }));
  const other = fc.constantFrom("", "# a=1", "  ! b\\").map((text) => ({ text }));
  const value = fc.string({ unit: fc.constantFrom(..."a é🔑#;=:!\\\n\r\t\0u'\""), maxLength: 5 });
  const edit = fc.record({
    key: fc.oneof(key, fc.constantFrom("", "d/#0", " x=y:z ", "!", "#", "a\\\\;", "n\nl")),
    value: fc.option(value, { nil: undefined, freq: 3 }),
  });
  const batches = fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.asyncProperty(fc.array(fc.oneof(entry, entry, other)), batches, async (pieces, edits) => {
    await assertLineEdits(mini, pieces, edits, options);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

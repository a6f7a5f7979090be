import simpleini from "@elektra/plugin-simpleini";
import { formatSuite, memoryFile, valuesOf } from "@elektra/testing";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const sample = "# settings\nname = café\n  db/port=1\n";
const suite = formatSuite(simpleini, {
  sample,
  keys: { name: "café", "db/port": "1" },
  change: { key: "name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "db/host": "x" }, result: `${sample}  db/host=x\n` },
  broken: { content: "a = 1\nb\\c = 2\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

const as = (format) => ({ config: { format } });

test.each([
  ["% = %", " = r\n a b  =  x = y ; z \ne =\n; c = 1", { "": "r", "a b": "x = y ; z ", e: "" }],
  ["% = %", "a = 50% %0A%c3%a9%ff\nb = @@x\nc = @y", { a: "50% \né%ff", b: "@x", c: "@y" }],
  ["% = %", "a = @BASE64AAE=\nb = @BASE64", { a: Uint8Array.of(0, 1), b: null }],
  ["% = %", "a\u00a0=\u00a01", { a: "1" }],
  ["%%:% %", "%:key two words", { key: "two words" }],
  ['set % "%";', 'set a "x";', { a: "x" }],
])("%j reads %j", async (format, text, keys) => {
  const file = await memoryFile(simpleini, text, as(format));
  expect(valuesOf(await file.get(), file.parent)).toEqual(keys);
  expect(file.warnings).toEqual([]);
});

test.each([
  ["% = %", "", { "": "r", a: " %41\n", b: null, c: "@" }, " = r\na = %20%2541%0A\nb = @BASE64\nc = @@\n"],
  ["%%:% %", "", { a: "1" }, "%:a 1\n"],
  ["%: %;", "a:  1;\n", { a: "2", b: "3" }, "a:  2;\nb: 3;\n"],
  ["% = %", "[junk]\na = 1\na = 2\n", { a: undefined }, "[junk]\n"],
])("%j edits %j with %j", async (format, text, values, result) => {
  expect(await editedText(simpleini, text, values, as(format))).toBe(result);
});

test("warns of a line in another format", async () => {
  const file = await memoryFile(simpleini, "a = 1\n[section]\n");
  await file.get();
  expect(file.warnings).toMatchObject([{ line: 2 }]);
});

test.each(["a=b", "#a", " a", "a\nb"])("refuses the name %j", async (name) => {
  await expect(editedText(simpleini, "", { [name]: "1" })).rejects.toThrow("would be misread");
});

test.each(["%", "%%", "% % %", "%\n%"])("refuses the format %j", async (format) => {
  await expect(memoryFile(simpleini, "", as(format))).rejects.toThrow("two %");
});

test.each([
  ["% = %", (key, raw) => `  ${key}=${raw}`],
  ["set % %;", (key, raw) => `set ${key}\t${raw};`],
])("random edits in the format %j change nothing else", async (format, print) => {
  const key = fc.constantFrom("a", "b/c", "b/#0", "é");
  const spelled = fc.constantFrom(["1", "1"], ["", ""], ["x%0A ", "x\n "], ["@BASE64", null]);
  const entry = fc.tuple(key, spelled).map(([key, [raw, value]]) => ({ text: print(key, raw), key, value }));
  const other = fc.constantFrom("", "# a = 1", "[s]").map((text) => ({ text }));
  const text = fc.string({ unit: fc.constantFrom(..."a0 é🔑#;=%@\\\n\r\t\0"), maxLength: 5 });
  const edit = fc.record({ key, value: fc.oneof(text, fc.constantFrom(undefined, undefined, null)) });
  const batches = fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.asyncProperty(fc.array(fc.oneof(entry, other)), batches, async (pieces, edits) => {
    await assertLineEdits(simpleini, pieces, edits, as(format));
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

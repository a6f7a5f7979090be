import dotenv from "@elektra/plugin-dotenv";
import { formatSuite, memoryFile, valuesOf } from "@elektra/testing";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const sample = "# settings\nNAME=\"café\" # why\nKEY='a\nb'\nexport PORT=1\n";
const suite = formatSuite(dotenv, {
  sample,
  keys: { NAME: "café", KEY: "a\nb", PORT: "1" },
  change: { key: "NAME", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { HOST: "x y" }, result: `${sample}export HOST='x y'\n` },
  broken: { content: 'A=1\nB="x\n', line: 2 },
});
for (const { name, run } of suite) test(name, run);

test.each([
  ["A = x y  # c\nB=x#y\nC= # c\nD: 1\nexport=2\nexport A", { A: "x y", B: "x#y", C: "", D: "1", export: "2" }],
  ['A=${B}/$(x)\nB="$A"\nC=a\\nb', { A: "${B}/$(x)", B: "$A", C: "a\\nb" }],
  ['A="\\n\\"\\\\\\$\\d"#c\nB=\'\\n\\\'\nC=`"\'`', { A: '\n"\\$\\d', B: "\\n\\", C: "\"'" }],
  ["A='it'\\''s'\nB='it'\"'\"'s'", { A: "it's", B: "it's" }],
  ['A="{"a": "b"}"\nB={"a": 1}\nC="x"/y', { A: '{"a": "b"}', B: '{"a": 1}', C: '"x"/y' }],
  ['A="1\n# no comment\nB=2"\nA2=1\nA2=2', { A: "1\n# no comment\nB=2", A2: "2" }],
])("reads %j", async (text, keys) => {
  const file = await memoryFile(dotenv, text);
  expect(valuesOf(await file.get(), file.parent)).toEqual(keys);
  expect(file.warnings).toEqual([]);
});

test.each([
  ["", { A: "x", B: "", C: "a#b", D: "it's", E: "1\n2" }, "A=x\nB=\nC='a#b'\nD=\"it's\"\nE='1\n2'\n"],
  ['A="x"\n', { A: "y", B: "z" }, 'A="y"\nB="z"\n'],
  ['A="x"\nB=x\n', { A: "$(id)", B: "it's `id` $X" }, "A='$(id)'\nB=\"it's \\`id\\` \\$X\"\n"],
  ['A="${H}/x"\nB=$H\nC=$H\n', { A: "${H}/y", B: "$H/y", C: "$H $(id)" }, "A=\"${H}/y\"\nB=$H/y\nC='$H $(id)'\n"],
  ['A="1\\n2"\n', { A: "3\n4" }, 'A="3\\n4"\n'],
  ["A=x y\n", { A: "y z" }, "A=y z\n"],
  ["A= # c\n", { A: "1" }, "A=1 # c\n"],
  ["export A='1\n2' # c\nset -a\n", { A: undefined }, "# c\nset -a\n"],
])("edits %j with %j", async (text, values, result) => {
  expect(await editedText(dotenv, text, values)).toBe(result);
});

test("warns of a line that sets nothing", async () => {
  const file = await memoryFile(dotenv, "A=1\nsource other\n");
  await file.get();
  expect(file.warnings).toMatchObject([{ line: 2 }]);
});

test.each([
  ["a/b", "1", "is no variable"],
  ["a b", "1", "is no variable"],
  ["", "1", "is no variable"],
  ["A", "\0", "NUL"],
])("refuses %j = %j", async (key, value, reason) => {
  await expect(editedText(dotenv, "", { [key]: value })).rejects.toThrow(reason);
});

test("random edits change nothing else", async () => {
  const key = fc.constantFrom("A", "B_1", "c.d", "export");
  const spelled = fc.constantFrom(
    ["1", "1"],
    ["", ""],
    ["x y", "x y"],
    ["'x\nA=2'", "x\nA=2"],
    ['"$a\\n"', "$a\n"],
    ["`'`", "'"],
  );
  const entry = fc
    .tuple(
      fc.constantFrom("", " ", "export "),
      key,
      fc.constantFrom("=", " = ", ": "),
      spelled,
      fc.constantFrom("", " # it's"),
    )
    .map(([lead, key, sign, [raw, value], note]) => ({
      text: lead + key + sign + raw + note,
      key,
      value,
      comment: note.trim() || undefined,
    }));
  const other = fc.constantFrom("", "# A='1", "set -a").map((text) => ({ text }));
  const text = fc.string({ unit: fc.constantFrom(..."an é🔑#=${}\\\n\r\t'\"`"), maxLength: 5 });
  const edit = fc.record({ key, value: fc.option(text, { nil: undefined, freq: 3 }) });
  const batches = fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.asyncProperty(fc.array(fc.oneof(entry, entry, other)), batches, async (pieces, edits) => {
    await assertLineEdits(dotenv, pieces, edits);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

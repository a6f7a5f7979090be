import { runInNewContext } from "node:vm";
import { Key } from "@elektra/core";
import mozprefs from "@elektra/plugin-mozprefs";
import { formatSuite, memoryFile, valuesOf } from "@elektra/testing";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const sample = '// settings\nuser_pref("a.name", "café"); // why\npref("n", -1);\n';
const suite = formatSuite(mozprefs, {
  sample,
  keys: { "user/a/name": "café", "pref/n": "-1" },
  change: { key: "user/a/name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "user/a/b": "1" }, result: sample.replace("why\n", 'why\nuser_pref("a.b", "1");\n') },
  broken: { content: 'pref("a", 1);\npref("b, 2);\n', line: 2 },
});
for (const { name, run } of suite) test(name, run);

test.each([
  ['lockPref("a", true); sticky_pref(\'u/v\', "1")', { "lock/a": ["1", "boolean"], "sticky/u\\/v": ["1", "string"] }],
  ['pref (\n"a..b", /* c */ +07, locked) ;', { "pref/a/%/b": ["+07", "integer"] }],
  ['# c\n/* pref("x", 1); */ pref("a", "//\\"\\\\\\n\\x41\\u00e9");', { "pref/a": ['//"\\\nAé', "string"] }],
  ['pref("a", ""/*integer*/);', { "pref/a": ["", "integer"] }],
])("reads %j", async (text, expected) => {
  const file = await memoryFile(mozprefs, text);
  const entry = (key) => [key.name.relativeTo(file.parent), [key.value, key.getMeta("type")]];
  expect(Object.fromEntries(Array.from(await file.get(), entry))).toEqual(expected);
  expect(file.warnings).toEqual([]);
});

test.each(['pref("x", getenv("X"));', 'if (a) { b(); pref("x", 1); }', 'defaultPref("x", 1);'])(
  "passes over %j",
  async (code) => {
    const file = await memoryFile(mozprefs, `\n${code}\npref("a", 1);\n`);
    expect(valuesOf(await file.get(), file.parent)).toEqual({ "pref/a": "1" });
    expect(file.warnings).toMatchObject([{ line: 2 }]);
  },
);

test.each([
  ['pref("a", true, locked);\n', { "pref/a": "false" }, 'pref("a", false, locked);\n'],
  ["pref('a','x');\n", { "pref/a": "it's", "lock/b.c": '"' }, "pref('a','it\\'s');\nlockPref('b.c','\"');\n"],
  ['pref("a.b", 1);\n', { "pref/a.b": "2" }, 'pref("a.b", 2);\n'],
  ['pref("a", 1); /* x\ny */\n', { "pref/b": "" }, 'pref("a", 1); /* x\ny */\npref("b", "");\n'],
  ['pref("a", 1); pref("b", 2);\n', { "pref/a": undefined }, 'pref("b", 2);\n'],
  ['pref("a", // c\n 1);\n', { "pref/a": "2" }, 'pref("a", // c\n 2);\n'],
  ['pref("a", // c\n 1); // d\n', { "pref/a": undefined }, "// c\n// d\n"],
])("edits %j with %j", async (text, values, result) => {
  expect(await editedText(mozprefs, text, values)).toBe(result);
});

const typed = async (text, value, type) => {
  const file = await memoryFile(mozprefs, text);
  await file.update((keys) => keys.append(new Key(file.parent.join("pref/a"), value, { type })));
  return file.text;
};

test.each([
  ["", "5", "long", "5"],
  ["", "", "boolean", '""/*boolean*/'],
  ['pref("a", ""/*boolean*/);\n', "1", "boolean", "true"],
  ['pref("a", 1);\n', "1", "string", '"1"'],
])("writes, into %j, %j of type %s", async (text, value, type, literal) => {
  expect(await typed(text, value, type)).toBe(`pref("a", ${literal});\n`);
});

test.each([
  ["2147483648", "integer", "32 bits"],
  ["1);x(", "integer", "32 bits"],
  ["maybe", "boolean", "true or false"],
  ["1.5", "double", "no preference has"],
])("refuses %j of type %s", async (value, type, reason) => {
  await expect(typed("", value, type)).rejects.toThrow(reason);
});

test.each([
  [{ "other/a": "1" }, "is no preference"],
  [{ user: "1" }, "is no preference"],
  [{ "user/a.b": "1", "user/a/b": "2" }, "the same preference"],
])("refuses %j", async (values, reason) => {
  await expect(editedText(mozprefs, "", values)).rejects.toThrow(reason);
});

test("random edits change nothing else, and JavaScript agrees", async () => {
  const name = fc.constantFrom("a", "a.b", "c.é");
  const keyOf = (kind, name) => `${kind}/${name.replace(".", "/")}`;
  const kind = fc.constantFrom("pref", "user");
  const spelled = fc.constantFrom(['"1"', "1"], ["'x\\n\"'", 'x\n"'], ['"/*"', "/*"]);
  const entry = fc
    .tuple(kind, name, fc.constantFrom(",", ", ", ",\n  "), spelled, fc.constantFrom("", " // it's", " /* x\ny */"))
    .map(([kind, name, comma, [raw, value], note]) => ({
      text: `${kind === "user" ? "user_pref" : "pref"}("${name}"${comma}${raw});${note}`,
      key: keyOf(kind, name),
      value,
      comment: note.trim() || undefined,
    }));
  const other = fc.constantFrom("", '// pref("a", 1);', '/*\npref("a", 2);\n*/').map((text) => ({ text }));
  const text = fc.string({ unit: fc.constantFrom(..."an é🔑/*);\\\n\r\t'\""), maxLength: 5 });
  const edit = fc.record({
    key: fc.tuple(kind, name).map((pair) => keyOf(...pair)),
    value: fc.option(text, { nil: undefined, freq: 3 }),
  });
  const batches = fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.asyncProperty(fc.array(fc.oneof(entry, entry, other)), batches, async (pieces, edits) => {
    const result = await assertLineEdits(mozprefs, pieces, edits);
    const values = {};
    const setter = (kind) => (name, value) => (values[keyOf(kind, name)] = value);
    runInNewContext(result, { pref: setter("pref"), user_pref: setter("user") });
    const file = await memoryFile(mozprefs, result);
    expect(valuesOf(await file.get(), file.parent)).toEqual(values);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

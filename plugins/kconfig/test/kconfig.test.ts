import { Key } from "@elektra/core";
import kconfig from "@elektra/plugin-kconfig";
import { formatSuite, memoryFile } from "@elektra/testing";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const sample = "# settings\ntop=1\n\n[a][b]\nName[fr] = café\n";
const suite = formatSuite(kconfig, {
  sample,
  keys: { top: "1", "a/b/Name[fr]": "café" },
  change: { key: "a/b/Name[fr]", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "a/b/c": "2", "d/e": "3" }, result: `${sample}c = 2\n\n[d]\ne = 3\n` },
  broken: { content: "a=1\n[b\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

test.each([
  ["k[en][$i][$e]=1\nl[$ie][de]=2\ngone[$d]", { "k[en]": ["1", "ie"], "l[de]": ["2", "ie"], gone: ["", "d"] }],
  ["[$i]\n[g][h/i][$i]\n a b = x ; # y ", { "": ["", "i"], "g/h\\/i": ["", "i"], "g/h\\/i/a b": ["x ; # y"] }],
  ["[\\x5bg\\x5d]\nk\\x3d=\\s\\t\\n\\\\\\;\\xc3\\xa9", { "[g]/k=": [" \t\n\\\\;é"] }],
])("reads %j", async (text, expected) => {
  const file = await memoryFile(kconfig, text);
  const entry = (key) => [
    key.name.relativeTo(file.parent),
    [key.value, ...key.metaEntries().map(([, flags]) => flags)],
  ];
  expect(Object.fromEntries(Array.from(await file.get(), entry))).toEqual(expected);
});

test.each([
  ["", { a: " x\n", "g/h/k[de]": "1" }, "a=\\sx\\n\n\n[g][h]\nk[de]=1\n"],
  ["k[$ie] = 1\nl\n", { k: "2", l: "3" }, "k[$ie] = 2\nl=3\n"],
  ["[g][$i]\nk=1\n", { "g/k": undefined }, "[g][$i]\n"],
  ["a=1\n\n[g][$i]\nk=1\n", { g: undefined, "g/k": undefined }, "a=1\n"],
  ["[$i]\n[g]\nk=1\n", { a: "1" }, "[$i]\na=1\n[g]\nk=1\n"],
])("edits %j with %j", async (text, values, result) => {
  expect(await editedText(kconfig, text, values)).toBe(result);
});

test.each([
  ["k[de] = \\x41\n", { "k[de]": ["A", "ie"] }, "k[de][$i][$e] = \\x41\n"],
  ["k[$i]=1\n", { k: ["1"] }, "k=1\n"],
  ["[g]\nk=1\n", { g: ["", "i"] }, "[g][$i]\nk=1\n"],
  ["[g][$i]\nk=1\n", { g: [""] }, "[g]\nk=1\n"],
  ["", { g: ["", "i"], "g/k": ["1"], l: ["", "d"] }, "l[$d]=\n\n[g][$i]\nk=1\n"],
])("writes flags into %j: %j", async (text, wanted, result) => {
  const file = await memoryFile(kconfig, text);
  await file.update((keys) => {
    for (const [path, [value, flags]] of Object.entries(wanted)) {
      keys.append(new Key(file.parent.join(path), value).setMeta("kconfig", flags));
    }
  });
  expect(file.text).toBe(result);
});

test.each([
  ["", "", "needs a name"],
  ["[g][$i]\n", "g", "has no value"],
])("refuses a value, in %j, for %j", async (text, key, reason) => {
  await expect(editedText(kconfig, text, { [key]: "1" })).rejects.toThrow(reason);
});

test("refuses flags that are no letters", async () => {
  const file = await memoryFile(kconfig, "");
  const key = new Key(file.parent.child("k"), "1", { kconfig: "]" });
  await expect(file.update((keys) => keys.append(key))).rejects.toThrow("list of letters");
});

test("random edits change nothing else", async () => {
  const name = fc.constantFrom("a", "b c", "a[de]");
  const spelled = fc.constantFrom(["=1", "1"], [" = ", ""], ["", ""], ["[$e]=\\sx # y", " x # y"]);
  const entry = fc.tuple(name, spelled, fc.constantFrom([], [""], ["# a=1"]));
  const group = fc.tuple(fc.constantFrom("g", "g/h", "é"), fc.array(entry, { minLength: 1, maxLength: 3 }));
  const edit = fc.record({
    key: fc
      .tuple(fc.constantFrom("", "g/", "g/h/", "$[x]/"), fc.oneof(name, fc.constantFrom("g", " #=", "[$i]")))
      .map((parts) => parts.join("")),
    value: fc.option(fc.string({ unit: fc.constantFrom(..."as é🔑#=[\\\n\r\t\0"), maxLength: 5 }), {
      nil: undefined,
      freq: 3,
    }),
  });
  const batches = fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.asyncProperty(fc.array(group, { maxLength: 4 }), batches, async (groups, edits) => {
    const pieces = groups.flatMap(([path, entries]) => [
      { text: `[${path.replace("/", "][")}]`, isHeader: true },
      ...entries.flatMap(([name, [raw, value], after]) => [
        { text: name + raw, key: `${path}/${name}`, value },
        ...after.map((text) => ({ text })),
      ]),
    ]);
    await assertLineEdits(kconfig, pieces, edits);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("removing a group's own key removes its flags and keeps its entries", async () => {
  const file = await memoryFile(kconfig, "[g][$i]\nk=1\n");
  await file.update((keys) => keys.remove(file.parent.child("g")));
  expect(file.text).toBe("[g]\nk=1\n");
});

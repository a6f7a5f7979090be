import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import validation from "@elektra/plugin-validation";
import { checkSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const rule = (pattern, options = {}) => ({
  "check/validation": pattern,
  ...Object.fromEntries(Object.entries(options).map(([name, value]) => [`check/validation/${name}`, value])),
});

const suite = checkSuite(validation, {
  valid: [
    { value: "a1", meta: rule("[0-9]") },
    { value: "a", meta: { "check/validation/match": "LINE" } },
  ],
  invalid: [
    { value: "a", meta: rule("[0-9]") },
    { value: "a", meta: rule("(a") },
  ],
});
for (const { name, run } of suite) test(name, run);

async function store(value, meta) {
  const file = await memoryFile(dump, undefined, { plugins: [validation] });
  await file.update((keys) => keys.append(new Key("user:/file/a", value, meta)));
}

const BASIC = { type: "bre" };
const LINE = { match: "line" };

test.each([
  ["^a.b$", {}, ["a\nb", "a🔑b"], ["a-b\n", "x\na-b"]],
  ["", {}, ["", "a"], []],
  ["^a+?$", {}, ["", "aa"], ["b"]],
  ["^(ab){,2}c{02}{2,}$", {}, ["cccc", "ababcccccc"], ["abababcccc", "ccccc"]],
  ["^(|a))}$", {}, [")}", "a)}"], ["a"]],
  ["^[]\\d-]+$", {}, ["]\\d-"], ["1"]],
  ["^[^]a-c[:digit:][.-.][=x=]]$", {}, ["d", "\n"], ["]", "b", "5", "-", "x"]],
  ["^[[a]$", {}, ["[", "a"], ["]"]],
  ["^\\w\\W\\s\\S\\d\\D\\.\\/$", {}, ["_-\vx1a./"], ["_-\vxda./", "_- x1ab/"]],
  ["\\<.\\>", {}, ["ab c"], ["ab cd", "ab-"]],
  ["\\`a\\b.*b\\'", LINE, ["a b"], ["ab", "\na b", "a b\n"]],
  ["a|b", LINE, ["a", "x\nb\ny"], ["ax", "xb"]],
  ["a.b|a[^x]b", LINE, ["a-b"], ["a\nb"]],
  ["a*|b", { match: "WORD" }, ["x aa\ty", "x\nb"], ["", "x  y", "xb", "ax"]],
  ["^é[[:lower:]]$", { ignorecase: "" }, ["ÉA", "éa"], ["ea"]],
  ["root", { invert: "", match: "WORD" }, ["roots", ""], ["a root"]],
  ["^(a|b)+{1}?$", BASIC, ["(a|b)+{1}?"], ["a"]],
  ["^\\(a\\|b\\)\\{2\\}c\\+d\\?$", BASIC, ["abc", "bbccd"], ["ac"]],
  ["^*a^b$c", BASIC, ["*a^b$c"], ["a^b$c"]],
  ["\\(^a$\\)\\|^b$\\|\\(*\\)", BASIC, ["a", "b", "*"], ["ab"]],
])("%j with %j takes its values and no others", async (pattern, options, valid, invalid) => {
  for (const value of valid) await store(value, rule(pattern, options));
  for (const value of invalid) {
    const refusal = { code: "C03100", message: expect.stringContaining(", but must ") };
    await expect(store(value, rule(pattern, options)), value).rejects.toMatchObject(refusal);
  }
});

test.each([
  ["(a)\\1", {}, "\\1 is a back-reference"],
  ["a\\t", {}, "\\t means nothing in POSIX"],
  ["(?i)a", {}, "? has nothing to repeat"],
  ["^*", {}, "* has nothing to repeat"],
  ["(a", { invert: "" }, "a group is not closed"],
  ["a\\)", BASIC, "closes no group"],
  ["a\\", {}, "ends with a backslash"],
  ["[]", {}, "a [ is not closed"],
  ["[z-a]", {}, "z-a ends before it starts"],
  ["[a-c-e]", {}, "one character at each end"],
  ["[[:word:]]", {}, "none of the classes"],
  ["[[.ch.]]", {}, "must hold one character"],
  ["a{2", {}, "lacks its }"],
  ["a{}", {}, "no number of repetitions"],
  ["a{2,1}", {}, "no number of repetitions"],
  ["a{1001}", {}, "more than 1000 times"],
  ["((a{999}){999}){999}", {}, "too large"],
  ["a", { match: "ALL" }, "Use LINE, WORD or ANY"],
  ["a", { type: "PCRE" }, "Use ERE or BRE"],
])("the rule %j with %j is itself refused", async (pattern, options, reason) => {
  const refusal = { code: "C03100", message: expect.stringContaining(reason) };
  await expect(store("a", rule(pattern, options))).rejects.toMatchObject(refusal);
});

test("a refusal has the rule's message, and no secret", async () => {
  await expect(store("hunter2", { ...rule(".{12}", { message: "too short" }), secret: "1" })).rejects.toThrow(
    "user:/file/a has a secret value, but must match /.{12}/: too short",
  );
});

test("keys that share a pattern keep their own options", async () => {
  const file = await memoryFile(dump, undefined, { plugins: [validation] });
  const keys = [new Key("user:/file/a", "X", rule("x", { ignorecase: "" })), new Key("user:/file/b", "X", rule("x"))];
  await expect(file.update((all) => all.append(keys))).rejects.toMatchObject({ key: "user:/file/b" });
});

test("a pattern that would backtrack for ever gets its verdict", async () => {
  await expect(store(`${"a".repeat(20_000)}!`, rule("^(a+)+$"))).rejects.toThrow("must match");
});

test("text with its operators escaped matches itself and nothing longer", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab1\\.[]()*+?{}|^$-:é🔑") });
  const property = fc.asyncProperty(text, fc.boolean(), async (value, basic) => {
    const pattern = value.replace(basic ? /[\\.[*^$]/g : /[\\.[()*+?{|^$]/g, "\\$&");
    const meta = rule(pattern, { ...LINE, ...(basic && BASIC) });
    await store(value, meta);
    await expect(store(`${value}a`, meta)).rejects.toThrow("must have a line that matches");
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

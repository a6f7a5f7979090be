import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Key } from "@elektra/core";
import augeas from "@elektra/plugin-augeas";
import { formatSuite, memoryFile, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";

const sample = "# café\n\n::1\t a  b\n";
const suite = formatSuite(augeas, {
  config: { lens: "Hosts.lns" },
  sample,
  keys: { "#comment": "café", 1: "", "1/ipaddr": "::1", "1/canonical": "a", "1/alias": "b" },
  change: { key: "#comment", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { 2: "", "2/canonical": "c", "2/ipaddr": "::2" }, result: `${sample}::2\tc\n` },
  broken: { content: "::1 a\nlonely\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

const at = (path) => `user:/file/${path}`;
const set = (values, meta) => (keys) => {
  for (const [path, value] of Object.entries(values)) keys.append(new Key(at(path), value, meta));
};
const rm = (path) => (keys) => keys.cut(at(path));
const open = (lens, text) => memoryFile(augeas, text, { config: { lens: `${lens}.lns` } });

async function edited(lens, text, change) {
  const file = await open(lens, text);
  await file.update(change);
  return file.text;
}

/** A scratch folder, named by an environment variable for one test. */
function folderAs(variable) {
  const folder = mkdtempSync(join(tmpdir(), "augeas-test-"));
  vi.stubEnv(variable, folder);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  return folder;
}

test("keys are named and ordered as libelektra's are, and each knows its place", async () => {
  const file = await open("Hosts", "# 🔑🔑🔑\n::1 é a b\n# two\n");
  const keys = [...(await file.get())].map((key) => [
    key.name.relativeTo(file.parent),
    key.value,
    key.getMeta("order"),
    key.origin.line,
  ]);
  expect(keys).toEqual([
    ["#comment[1]", "🔑🔑🔑", "1", 1],
    ["#comment[2]", "two", "3", 3],
    ["1", "", "2", 2],
    ["1/alias[1]", "a", "6", 2],
    ["1/alias[2]", "b", "7", 2],
    ["1/canonical", "é", "5", 2],
    ["1/ipaddr", "::1", "4", 2],
  ]);
  expect((await file.get()).lookup(at("1/alias[2]")).origin.column).toBe(9);
});

test.each([
  ["a second alias", "Hosts", "::1 a  b # c\n", set({ "1/alias[2]": "x" }), "::1 a  b x # c\n"],
  ["a first alias, before the comment", "Hosts", "::1 a # c\n", set({ "1/alias": "x" }), "::1 a x # c\n"],
  ["the first entry", "Hosts", "::1  a\n\n# c\n::2\t\tb\n", rm("1"), "\n# c\n::2\t\tb\n"],
  ["an entry placed by its order", "Hosts", "::1  a\n::2   b\n", set({ 2: "" }, { order: "0" }), "::2   b\n::1  a\n"],
  [
    "a new file",
    "Hosts",
    undefined,
    (keys) => [set({ "1/ipaddr": "::1" }, { order: "1" })(keys), set({ "1/canonical": "a" }, { order: "2" })(keys)],
    "::1\ta\n",
  ],
  ["the last entry", "Hosts", "::1 a\n", rm(""), ""],
  [
    "a setting, before the blocks",
    "Sshd",
    "Port 22\nMatch User a\n  X11Forwarding no\n",
    set({ UseDNS: "no" }),
    "Port 22\nUseDNS no\nMatch User a\n  X11Forwarding no\n",
  ],
  ["a setting, before the blank line", "PHP", "[a]\nx = 1\n\n[b]\n", set({ "a/y": "2" }), "[a]\nx = 1\ny=2\n\n[b]\n"],
  ["an empty value", "Shellvars", "A=1\n", set({ A: "" }), "A=\n"],
  [
    "control characters that are there",
    "Hosts",
    "# \u001b\f!\n::1 a\n",
    set({ "1/canonical": "b" }),
    "# \u001b\f!\n::1 b\n",
  ],
  [
    "mixed line ends",
    "Hosts",
    "::1 a\r\n::2 b\n::3 c\r\n::4 d\r\n",
    set({ "1/canonical": "x", "4/canonical": "y" }),
    "::1 x\r\n::2 b\n::3 c\r\n::4 y\r\n",
  ],
])("edits in place: %s", async (_name, lens, before, change, after) => {
  expect(await edited(lens, before, change)).toBe(after);
});

test("names and values reach Augeas as data", async () => {
  const lens = 'module Pairs =\n let lns = [ key /[^;]+/ . Util.del_str ";" . store /[^;]+/ . Util.del_str ";\\n" ]*\n';
  writeFileSync(join(folderAs("AUGEAS_LENS_LIB"), "pairs.aug"), lens);
  const texts = [
    "*",
    "..",
    "$root",
    "a[",
    "a[1]x",
    "x\\",
    '"',
    "'",
    "a b\tc",
    '"\nrm $root\n',
    "\\n\\[",
    "é🔑",
    "#c",
    "<&>",
    'é/[ (=\\"\n*',
  ];
  const file = await open("Pairs", "k;v;\n");
  await file.update((keys) => keys.append(texts.map((text) => new Key(file.parent.child(text), text))));
  for (const text of texts) expect(file.text).toContain(`${text};${text};\n`);
  await file.update((keys) => keys.remove(file.parent.child("*")));
  expect((await file.get()).size).toBe(texts.length);
});

test.each([
  [set({ 1: "v" }), "1", "does not fit the lens Hosts.lns"],
  [set({ "1/canonical": "a b" }), "1/canonical", "does not fit the lens"],
  [set({ "1/alias[1]": "x" }), "1/alias[1]", "Name it alias[2]"],
  [set({ "1/alias": "a\rb" }), "1/alias", "control character"],
  [set({ "1/a\u001b": "" }), "1/a\u001b", "cannot be given to Augeas"],
  [set({ "1/alias": "b" }, { order: "first" }), "1/alias", "not a whole number"],
])("refuses by name: %#", async (change, path, reason) => {
  await expect(edited("Hosts", "::1 a b\n", change)).rejects.toMatchObject({
    code: "C03200",
    key: at(path),
    message: expect.stringContaining(reason),
  });
});

test("an unknown lens is named", async () => {
  await expect((await open("Nope", "a\n")).get()).rejects.toMatchObject({
    code: "C01200",
    message: expect.stringContaining("Nope.lns"),
  });
});

test("no copy is left behind, whether a write succeeds or fails", async () => {
  const folder = folderAs("TMPDIR");
  await edited("Hosts", sample, set({ "1/canonical": "b" }));
  await expect(edited("Hosts", sample, set({ 1: "v" }))).rejects.toThrow();
  await expect(edited("Nope", sample, rm("1"))).rejects.toThrow();
  expect(readdirSync(folder)).toEqual([]);
});

test("random edits give the intended keys, and leave the lines of the others as they were", async () => {
  const name = fc.constantFrom("A", "B", "C", "D", "E");
  const value = fc.stringMatching(/^[a-z0-9/.]{1,4}$/);
  const start = fc.dictionary(name, fc.tuple(value, fc.constantFrom("", "  ", "\n", "\n\t")));
  const property = fc.asyncProperty(
    start,
    fc.dictionary(name, fc.option(value, { freq: 3 }), { minKeys: 1 }),
    async (entries, changes) => {
      const lines = Object.entries(entries).map(([key, [text, lead]]) => ({ key, line: `${lead}${key}=${text}\n` }));
      const file = await open("Shellvars", `# top\n${lines.map(({ line }) => line).join("")}`);
      await file.update((keys) => {
        for (const [key, text] of Object.entries(changes)) (text === null ? rm(key) : set({ [key]: text }))(keys);
      });
      const model = {
        "#comment": "top",
        ...Object.fromEntries(Object.entries(entries).map(([key, [text]]) => [key, text])),
        ...changes,
      };
      expect(valuesOf(await file.get(), file.parent)).toEqual(
        Object.fromEntries(Object.entries(model).filter(([, text]) => text !== null)),
      );
      for (const { key, line } of lines)
        if (!(key in changes))
          expect(file.text).toContain(`\n${line.replace("\n", line.startsWith("\n") ? "" : "\n")}`);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 8 });
});

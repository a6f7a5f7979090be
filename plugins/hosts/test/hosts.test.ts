import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import hosts from "@elektra/plugin-hosts";
import { formatSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

const edited = async (text, edits, config) => (await memoryFile(hosts, text, { config })).edit(edits);
const read = async (text, config) => (await memoryFile(hosts, text, { config })).values();

const sample = `# café
#127.0.0.1 old

127.0.0.1    localhost   lh\t# first
fe80::1%lo0  localhost
# end
`;
const suite = formatSuite(hosts, {
  sample,
  keys: { "": "", "ipv4/localhost": "127.0.0.1", "ipv4/localhost/lh": "127.0.0.1", "ipv6/localhost": "fe80::1%lo0" },
  change: { key: "ipv6/localhost", value: "::1", result: sample.replace("fe80::1%lo0", "::1") },
  add: {
    keys: { "ipv4/db": "10.0.0.1", "ipv4/db/pg": "", "ipv4/localhost/me": "127.0.0.1" },
    result: `${sample.replace("lh\t", "lh me\t")}10.0.0.1     db pg\n`,
  },
});
for (const { name, run } of suite) test(name, run);

const at = (path) => `user:/file/${path}`;
const meta = (path, entries) => (keys) => {
  for (const [name, value] of Object.entries(entries)) keys.lookup(at(path)).setMeta(name, value);
};
async function updated(text, change) {
  const file = await memoryFile(hosts, text);
  await file.update(change);
  return file.text;
}

test("comments and order are metadata", async () => {
  const keys = await (await memoryFile(hosts, "  #x\n\n1.1.1.1 a b  # y\n::1 c\n#z\n")).get();
  expect([...keys].map((key) => Object.fromEntries(key.metaEntries()))).toEqual([
    { "comment/#0": "", "comment/#1": "z", "comment/#1/space": "0", "comment/#1/start": "#" },
    {
      ...{ "comment/#0": " y", "comment/#0/space": "2", "comment/#0/start": "#" },
      ...{ "comment/#1": "x", "comment/#1/space": "2", "comment/#1/start": "#", "comment/#2": "", order: "1" },
    },
    { order: "1" },
    { "comment/#0": "", order: "2" },
  ]);
});

const twice = "1.1.1.1 a x x\n2.2.2.2 a x y\n";

test("the first line of a host gives its address, and all give aliases", async () => {
  expect(await read(twice)).toEqual({ "": "", "ipv4/a": "1.1.1.1", "ipv4/a/x": "1.1.1.1", "ipv4/a/y": "2.2.2.2" });
});

test("faulty lines are reported and kept, and a wrong address can be repaired", async () => {
  const file = await edited("1.1.1.1\n300.0.0.1 a\n", { "ipv4/a": "30.0.0.1" });
  expect(file.text).toBe("1.1.1.1\n30.0.0.1 a\n");
  expect(file.warnings.map(({ line }) => line)).toEqual([1, 2]);
});

test.each([
  ["a new file has tabs", undefined, { "ipv4/a": "1.1.1.1", "ipv4/a/b": "", ipv6: "" }, "1.1.1.1\ta b\n"],
  ["a new line copies tabs", " ::1\t\ta\n", { "ipv6/b": "::2" }, " ::1\t\ta\n ::2\t\tb\n"],
  ["and has a tab where there is no column", "::1 a\n", { "ipv6/b": "::2" }, "::1 a\n::2\tb\n"],
  ["a long address keeps a space", "::1  a\n", { "ipv6/b": "fe80::1" }, "::1  a\nfe80::1 b\n"],
  ["a key made anew keeps the comments", "#a\n::1 a b #c\n", { "ipv6/a": "::2" }, "#a\n::2 a b #c\n"],
  ["a removed host leaves its comments", "#a\n::1 a b\t#c\n::2 d\n", { "ipv6/a": undefined }, "#a\n#c\n::2 d\n"],
  ["an alias goes with the space before it", "::1 a  b\tc\n", { "ipv6/a/b": undefined }, "::1 a\tc\n"],
  ["a change goes to the first line", twice, { "ipv4/a": "3.3.3.3" }, "3.3.3.3 a x x\n2.2.2.2 a x y\n"],
  ["a removed alias leaves every line", twice, { "ipv4/a/x": undefined }, "1.1.1.1 a\n2.2.2.2 a y\n"],
  ["a removed host takes every line", twice, { "ipv4/a": undefined }, ""],
])("%s", async (_name, before, edits, after) => {
  expect((await edited(before, edits)).text).toBe(after);
});

const three = "#a\n::1  a\n::2\tb\t#b\n::3 c\n#end\n";
const move = (from, to) => (keys) =>
  keys.append([...keys.cut(at(from))].map((key) => key.withName(key.name.toString().replace(from, to))));

test.each([
  ["adds a comment", meta("ipv6/c", { "comment/#0": " c" }), three.replace("::3 c", "::3 c # c")],
  ["removes a comment", meta("ipv6/b", { "comment/#0": undefined }), three.replace("\t#b", "")],
  ["changes a comment", meta("ipv6/b", { "comment/#0": "B" }), three.replace("#b", "#B")],
  [
    "adds lines above",
    meta("ipv6/b", { "comment/#1": "", "comment/#2": "x", "comment/#2/space": "2" }),
    three.replace("::2", "\n  #x\n::2"),
  ],
  ["changes a line above", meta("ipv6/a", { "comment/#1": "A" }), three.replace("#a", "#A")],
  ["removes a line above", meta("ipv6/a", { "comment/#1": undefined }), three.replace("#a\n", "")],
  ["changes the last lines", meta("", { "comment/#2": "more" }), `${three}#more\n`],
  ["moves a line down, with its comments", meta("ipv6/a", { order: "2" }), "::2\tb\t#b\n#a\n::1  a\n::3 c\n#end\n"],
  ["moves a line to the end", meta("ipv6/b", { order: "9" }), "#a\n::1  a\n::3 c\n::2\tb\t#b\n#end\n"],
  ["moves a line up", meta("ipv6/c", { order: "2" }), "#a\n::1  a\n::3 c\n::2\tb\t#b\n#end\n"],
  [
    "places a new line",
    (keys) => keys.append(new Key(at("ipv6/d"), "::4", { order: "2" })),
    three.replace("::2", "::4  d\n::2"),
  ],
  ["renames a host on its line", move("ipv6/b", "ipv6/z"), three.replace("\tb", "\tz")],
])("metadata %s", async (_name, change, after) => {
  expect(await updated(three, change)).toBe(after);
});

test("keys that are copied to a new file give the same hosts and comments", async () => {
  const text = "#a\n\n::1\tz y # b\n1.1.1.1\ta\n#end\n";
  const keys = await (await memoryFile(hosts, text)).get();
  expect(await updated(undefined, (target) => target.append(keys))).toBe(text);
});

test("a key set that is stored again does not undo what followed from its first change", async () => {
  const scratch = await scratchDatabase({ plugins: [hosts] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/file", { path: "./hosts", plugins: ["hosts"] });
  writeFileSync(path, "#a\n::1\ta\n::2\tb x\n::3\tc\n#end\n");
  const keys = await scratch.kdb.get("user:/file");
  keys.append(new Key(at("ipv6/d"), "::4")).remove(at("ipv6/a"));
  keys.lookup(at("ipv6/b")).value = "::5";
  await scratch.kdb.set(keys, "user:/file");
  keys.lookup(at("ipv6/b")).value = "::6";
  await scratch.kdb.set(keys, "user:/file");
  expect(readFileSync(path, "utf8")).toBe("#a\n::6\tb x\n::3\tc\n#end\n::4\td\n");
});

test.each([
  [{ "ipv4/a": "::1" }, "ipv4/a", /IPv4 address/],
  [{ "ipv4/b": "300.0.0.1" }, "ipv4/b", /IPv4 address/],
  [{ "ipv4/b": "127.1" }, "ipv4/b", /IPv4 address/],
  [{ "ipv6/b": "127.0.0.1" }, "ipv6/b", /IPv6 address/],
  [{ "ipv4/b c": "1.1.1.1" }, "ipv4/b c", /one word/],
  [{ "ipv4/a/b#c": "" }, "ipv4/a/b#c", /one word/],
  [{ "ipv4/a/b": "2.2.2.2" }, "ipv4/a/b", /host's address/],
  [{ "ipv4/b/c": "" }, "ipv4/b/c", /does not exist/],
  [{ "ipv4/a/b/c": "" }, "ipv4/a/b/c", /no place/],
  [{ a: "1.1.1.1" }, "a", /no place/],
  [{ ipv4: "1.1.1.1" }, "ipv4", /cannot have a value/],
])("refuses %j", async (edits, key, reason) => {
  const message = expect.stringMatching(reason);
  await expect(edited("1.1.1.1 a\n", edits)).rejects.toMatchObject({ code: "C03200", key: at(key), message });
});

test.each([
  [meta("ipv6/a", { "comment/#1": "x\n::2 b" }), /line break/],
  [meta("ipv6/a", { "comment/#0/start": ";" }), /must be #/],
  [meta("ipv6/a", { "comment/#0/space": "x" }), /number of spaces/],
  [meta("ipv6/a", { comment: "x" }), /none of/],
  [meta("ipv6/a", { order: "x" }), /whole number/],
  [meta("ipv6/a/b", { "comment/#0": "x" }), /only a host/],
  [meta("", { "comment/#0": "x" }), /needs a host's line/],
  [(keys) => keys.remove(at("ipv6/a")), /still has aliases/],
])("refuses what would not be kept: %#", async (change, reason) => {
  await expect(updated("::1 a b\n", change)).rejects.toThrow(reason);
});

import csvstorage from "@elektra/plugin-csvstorage";
import { formatSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

const edited = async (text, edits, config) => (await memoryFile(csvstorage, text, { config })).edit(edits);
const read = async (text, config) => (await memoryFile(csvstorage, text, { config })).values();

const named = { header: "colname" };
const indexed = { header: "colname", "columns/index": "id" };
const sample = 'name,note\ncafé,"a, ""b""\nc"\n\n"x",\n';
const suite = formatSuite(csvstorage, {
  config: named,
  sample,
  keys: {
    ...{ "#0": "#1", "#0/name": "name", "#0/note": "note" },
    ...{ "#1": "#1", "#1/name": "café", "#1/note": 'a, "b"\nc' },
    ...{ "#2": "#1", "#2/name": "x", "#2/note": "" },
  },
  change: { key: "#1/name", value: "thé, vert", result: sample.replace("café", '"thé, vert"') },
  add: { keys: { "#3": "#1", "#3/name": "y", "#3/note": "z" }, result: `${sample}"y",z\n` },
  broken: { content: 'a,b\n"c"d,e\n', line: 2 },
});
for (const { name, run } of suite) test(name, run);

const cells = async (text, config) =>
  Object.fromEntries(Object.entries(await read(text, config)).filter(([path]) => path.includes("/")));
const names = { columns: "2", "columns/names": "", "columns/names/#0": "x", "columns/names/#1": "y" };

test.each([
  ["numbered columns", "a,b\n", {}, { "#0/#0": "a", "#0/#1": "b" }],
  ["a skipped header", "a\nb\n", { header: "skip" }, { "#0/#0": "b" }],
  ["given names", "a,b\n", names, { "#0/x": "a", "#0/y": "b" }],
  ["rows by index", 'id\nb\nb\n""\n', indexed, { "b/id": "b", "#1/id": "b", "#2/id": "" }],
  ["empty and repeated names", "a,a,,#0\n", named, { "#0/a": "a", "#0/#1": "a", "#0/#2": "", "#0/#3": "#0" }],
  ["semicolons with decimal commas", "a;b\n1,5;2\n", {}, { "#0/#0": "a", "#0/#1": "b", "#1/#0": "1,5", "#1/#1": "2" }],
  ["quoted cells between tabs", '"a,"\t"b"\n', {}, { "#0/#0": "a,", "#0/#1": "b" }],
  ["a declared delimiter", "sep=|\na|b,c\n", {}, { "#0/#0": "a", "#0/#1": "b,c" }],
  ["a delimiter of the options", "a;b\n", { delimiter: "," }, { "#0/#0": "a;b" }],
  ["a tab spelled with a backslash", "a,\tb\n", { delimiter: "\\t" }, { "#0/#0": "a,", "#0/#1": "b" }],
  ["one column with a stray semicolon", "a\nb;c\n", {}, { "#0/#0": "a", "#1/#0": "b;c" }],
  ["spaces before a quote", 'a, "b, c", "d" e\n  \n', {}, { "#0/#0": "a", "#0/#1": "b, c", "#0/#2": ' "d" e' }],
  ["spaces and inner quotes", ' a ,5" x,"c" \n', {}, { "#0/#0": " a ", "#0/#1": '5" x', "#0/#2": "c" }],
])("reads %s", async (_name, text, config, expected) => {
  expect(await cells(text, config)).toEqual(expected);
});

test("a row of numbered columns is an array, and a named one is not", async () => {
  const arrayOf = async (config) =>
    (await (await memoryFile(csvstorage, "a,b\n", { config })).get()).at(0).getMeta("array");
  expect([await arrayOf({}), await arrayOf(named)]).toEqual(["#1", undefined]);
});

test.each([
  ["1,5;2\n", {}, /Set the option delimiter/],
  ["Title\na,b\n", named, /title above/],
])("warns about %j", async (text, config, reason) => {
  const file = await memoryFile(csvstorage, text, { config });
  await file.get();
  expect(file.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(reason)]);
});

const table = "id,b,a\n1,2,3\n4,5,6\n";
const list = { "#0/a": "1", "#0/b": "2", "#1/a": "3" };

test.each([
  ["columns keep their order", table, named, { "#1/a": "x" }, "id,b,a\n1,2,x\n4,5,6\n"],
  ["a quoted cell stays quoted", '"a",b\n', {}, { "#0/#0": "x", "#0/#1": 'y"' }, '"x","y"""\n'],
  ["and keeps the spaces around it", 'a, "b" \n', {}, { "#0/#1": "$&" }, 'a, "$&" \n'],
  ["the delimiter stays", "a;b\n", {}, { "#1/#1": "1,5" }, 'a;b\n;"1,5"\n'],
  ["a known delimiter alone needs quotes", "sep=;\na;b\n", {}, { "#0/#1": "1,5" }, "sep=;\na;1,5\n"],
  ["a removed row closes its gap", table, named, { "#1": undefined }, "id,b,a\n4,5,6\n"],
  ["a removed cell is empty", table, named, { "#1/b": undefined }, "id,b,a\n1,,3\n4,5,6\n"],
  ["a column goes with its last key", table, indexed, { "1/b": undefined, "4/b": undefined }, "id,a\n1,3\n4,6\n"],
  ["a new name adds a column", table, named, { "#2/c": "7" }, "id,b,a,c\n1,2,3,\n4,5,6,7\n"],
  ["a new number adds columns", "a\nb\n", {}, { "#0/#2": "x" }, "a,,x\nb,,\n"],
  ["short rows stay short", "t\na,b,c\n", {}, { "#0/#1": "u", "#1/#3": "d" }, "t,u\na,b,c,d\n"],
  ["a header's cell renames its column", table, named, { "#0/b": "c" }, table.replace("b", "c")],
  ["a new row's name is its index", table, indexed, { "0/a": "x" }, `${table}0,,x\n`],
  ["an index cell renames its row", table, indexed, { "1/id": "9" }, table.replace("1", "9")],
  ["a header without keys outlasts the rows", table, indexed, { "": undefined }, "id,b,a\n"],
  ["a header with keys goes with them", table, named, { "": undefined }, ""],
  ["a skipped header stays", "h,i\na,b\n", { header: "skip" }, { "#0": undefined, "#1/#0": "c" }, "h,i\nc,\n"],
  ["and so does its last column", "h,i\na,b\n", { header: "skip" }, { "#0/#1": undefined }, "h,i\na,\n"],
  ["new rows keep the columns of old ones", "id,a\n1,2\n", indexed, { 1: undefined, "3/id": "3" }, "id,a\n3,\n"],
  ["a lone empty cell is no empty line", "a\n", {}, { "#0/#0": "" }, '""\n'],
  ["a list of values is one column", undefined, {}, { x: "1", y: "2" }, "1\n2\n"],
  ["a list of objects gets a header", undefined, named, list, "a,b\n1,2\n3,\n"],
  ["or none", undefined, {}, list, "1,2\n3,\n"],
  ["or keeps the one that is there", "b,a\n7,8\n", named, { "": undefined, ...list }, "b,a\n2,1\n,3\n"],
  ["given names fill a row", undefined, names, { "#0/y": "1" }, ",1\n"],
  [
    "a given order moves cells as they are",
    'c,"b",a\n1,"2",3\n',
    { ...named, "columns/names/#0": "c" },
    { "#1/c": "x" },
    'c,a,"b"\nx,3,"2"\n',
  ],
  [
    "an export can choose columns",
    undefined,
    { ...named, lossy: "1", export: "", "export/b": "", "export/z": "" },
    list,
    'b\n2\n""\n',
  ],
  ["a mount cannot", table, { ...named, export: "", "export/b": "" }, { "#1/a": "x" }, table.replace("3", "x")],
])("%s", async (_name, before, config, edits, after) => {
  expect((await edited(before, edits, config)).text).toBe(after);
});

test.each([
  [{ "#1/a/b": "x" }, named, "#1/a/b", /below a cell/],
  [{ "#1": "x" }, named, "#1", /stands for a row/],
  [{ "#3": "x" }, named, "#3", /stands for a row/],
  [{ "x/a": "1" }, named, "x", /is not a row/],
  [{ "#0": undefined }, named, "#0", /is the header/],
  [{ "#1/a": "x" }, {}, "#1/a", /no column/],
  [{ "#1/#3": "x" }, { columns: "3" }, "#1/#3", /no column/],
  [{ "7/id": "8" }, indexed, "7/id", /names its row/],
])("refuses %j", async (edits, config, key, reason) => {
  const message = expect.stringMatching(reason);
  await expect(edited(table, edits, config)).rejects.toMatchObject({
    code: "C03200",
    key: `user:/file/${key}`,
    message,
  });
});

test("a row's key cannot go without its cells", async () => {
  const file = await memoryFile(csvstorage, table);
  await expect(file.update((keys) => keys.remove("user:/file/#1"))).rejects.toThrow("still has cells");
});

test.each([
  ['a\nb,"c\n', {}, 2, 3],
  ["a,b\nc\n", { columns: "2" }, 2, 1],
  ["a,b\n", indexed, 1, 1],
])("%j with %j is a syntax error", async (text, config, line, column) => {
  await expect(read(text, config)).rejects.toMatchObject({ code: "C03100", line, column });
});

test.each([{ delimiter: ";;" }, { header: "yes" }, { columns: "0" }, { ...names, columns: "3" }])(
  "refuses the options %j",
  async (config) => {
    await expect(read("", config)).rejects.toThrow("The option");
  },
);

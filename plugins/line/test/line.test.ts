import line from "@elektra/plugin-line";
import { formatSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

const edited = async (text, edits, config) => (await memoryFile(line, text, { config })).edit(edits);
const read = async (text, config) => (await memoryFile(line, text, { config })).values();

const sample = "# café\n\n  two  \n@reboot x\n";
const suite = formatSuite(line, {
  sample,
  keys: { "": "", "#0": "# café", "#1": "", "#2": "  two  ", "#3": "@reboot x" },
  change: { key: "#2", value: "2", result: sample.replace("  two  ", "2") },
  add: { keys: { "#4": "", "#5": "z" }, result: `${sample}\nz\n` },
});
for (const { name, run } of suite) test(name, run);

test.each([
  ["a removed line closes its gap", "a\nb\nc\n", { "#1": undefined }, "a\nc\n"],
  ["a new file ends with a line end", undefined, { "#0": "a", "#1": "b" }, "a\nb\n"],
  ["a file without a last line end stays so", "a", { "#1": "b" }, "a\nb"],
  ["each line keeps its own end", "a\r\nb\nc\r\n", { "#1": "x", "#2": "y" }, "a\r\nx\ny\r\n"],
  ["all lines can go", "a\nb\n", { "": undefined }, ""],
])("%s", async (_name, before, edits, after) => {
  const file = await edited(before, edits);
  expect([file.text, file.warnings]).toEqual([after, []]);
});

test("the root is an array, and an empty file has no keys", async () => {
  const file = await memoryFile(line, "x\n".repeat(11));
  expect((await file.get()).lookup(file.parent).getMeta("array")).toBe("#_10");
  expect(await read("")).toEqual({});
});

test("a key of any other name is appended, and a warning tells its number", async () => {
  const file = await edited("a\n", { "#7": "b", add: "c" });
  expect(file.text).toBe("a\nb\nc\n");
  expect(file.warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining("user:/file/#7 is stored as #1"),
    expect.stringContaining("user:/file/add is stored as #2"),
  ]);
});

test("a value of the root is passed over with a warning", async () => {
  const file = await edited("a\n", { "": "x" });
  expect([file.text, file.warnings.map(({ key }) => key)]).toEqual(["a\n", ["user:/file"]]);
});

test.each(["a\nb", "a\r", Uint8Array.of(1), null])("refuses the value %j", async (value) => {
  await expect(edited("a\n", { "#0": value })).rejects.toMatchObject({ code: "C03200", key: "user:/file/#0" });
});

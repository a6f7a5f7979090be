import { Key } from "@elektra/core";
import { splitLines } from "@elektra/core/format";
import { defineCheck, defineFilter, defineFormat, definePlugin } from "@elektra/core/plugin";
import dump from "@elektra/plugin-dump";
import { checkSuite, filterSuite, formatSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const pairs = {
  name: "pairs",
  description: "NAME=VALUE, rewritten as a whole",
  wholeLines: true,
  metadata: [],
  read(text, { parent, add, fail }) {
    for (const line of splitLines(text)) {
      const [, name, value] = /^(\w+)=(.*)$/.exec(line.text) ?? fail("Expected NAME=VALUE", line.start);
      add(new Key(parent.child(name), value), line.start);
    }
  },
  write: (keys, { refuse }) =>
    Array.from(
      keys,
      (key) => `${key.name.baseName}=${typeof key.value === "string" ? key.value : refuse(key, "is not text")}\n`,
    ).join(""),
};

const size = defineCheck({
  name: "size",
  description: "A number, or one of thousands",
  metadata: ["check/size"],
  async check(key, { reject }) {
    const [, digits, suffix] = /^(\d+)(k?)$/.exec(key.text) ?? reject("is not a size");
    return suffix ? `${digits}000` : undefined;
  },
});

function reverse(keys) {
  for (const key of keys) key.value = [...key.text].reverse().join("");
}
const mirror = defineFilter({ name: "mirror", description: "Reverses values", decode: reverse, encode: reverse });

const meta = { "check/size": "" };
describe.each(
  Object.entries({
    defineFormat: formatSuite(defineFormat(pairs), {
      sample: "a=é\nc=2\n",
      keys: { a: "é", c: "2" },
      change: { key: "c", value: "3", result: "a=é\nc=3\n" },
      add: { keys: { b: "" }, result: "a=é\nb=\nc=2\n" },
      broken: { content: "a=1\nb\n", line: 2 },
    }),
    defineCheck: checkSuite(size, {
      valid: [
        { value: "1", meta },
        { value: "2k", meta, normalized: "2000" },
        { value: "unchecked", meta: { "check/sizes": "" } },
      ],
      invalid: [
        { value: "x", meta },
        { value: Uint8Array.of(1), meta },
      ],
    }),
    defineFilter: filterSuite(mirror, { decoded: { a: "abc" }, encoded: { a: "cba" } }),
  }),
)("%s", (_helper, suite) => {
  for (const { name, run } of suite) test(name, run);
});

const set = (value, extra) => (keys) => keys.append(new Key("user:/file/a", value, extra));

test("a check sees decoded keys, in whatever order the two are mounted", async () => {
  for (const plugins of [
    [size, mirror],
    [mirror, size],
  ]) {
    const file = await memoryFile(dump, undefined, { plugins });
    await file.update(set("2k", meta));
    expect(file.text).toContain("\nk2\n");
    expect([(await file.get()).at(0).value, file.warnings]).toEqual(["2000", []]);
  }
});

test.each([
  ["drops the key", () => "", /would not have this key/],
  ["changes the value", () => "a=other\n", /another value/],
  ["invents a key", () => "a=new\nb=\n", /b cannot be stored.*not meant to/],
  ["breaks the syntax", () => "?\n", /no longer be readable/],
  [
    "makes overlapping edits",
    () => [
      { start: 0, end: 3, text: "" },
      { start: 2, end: 4, text: "" },
    ],
    /overlaps/,
  ],
])("a format that %s is stopped before the commit", async (_fault, write, reason) => {
  const file = await memoryFile(defineFormat({ ...pairs, write }), "a=old\n");
  await expect(file.update(set("new"))).rejects.toThrow(reason);
  expect(file.text).toBe("a=old\n");
});

test.each([
  ["carriage returns", "a=1\rb=2\r", "a=€\rb=2\r", "utf8"],
  ["mixed line ends", "a=1\r\nb=2\n", "a=€\r\nb=2\n", "utf8"],
  ["UTF-16 without a mark", "a=1\n", "a=€\n", "utf16le"],
  ["Windows-1252", "a=1\nb=\x93\n", "a=\x80\nb=\x93\n", "latin1"],
])("a file with %s keeps them", async (_name, before, after, encoding) => {
  const file = await memoryFile(defineFormat(pairs), Buffer.from(before, encoding));
  await file.update(set("€"));
  expect(Buffer.from(file.bytes).toString(encoding)).toBe(after);
});

test("a file in another code page than Latin-1 gives a warning, and keeps its bytes", async () => {
  const cyrillic = "b=\xcf\xf0\xe8\xe2\xe5\xf2\n";
  const file = await memoryFile(defineFormat(pairs), Buffer.from(`a=1\n${cyrillic}`, "latin1"));
  await file.update(set("2"));
  expect(file.warnings).toMatchObject([{ line: 2, column: 3, message: expect.stringContaining("Save it as UTF-8") }]);
  expect(Buffer.from(file.bytes).toString("latin1")).toBe(`a=2\n${cyrillic}`);
});

test("lines between two changes keep their own ends, also if the format returns the whole text", async () => {
  const file = await memoryFile(defineFormat(pairs), "a=1\nb=2\r\nc=3\nd=4\n");
  await file.update((keys) => set("x")(keys).remove("user:/file/d"));
  expect(file.text).toBe("a=x\nb=2\r\nc=3\n");
});

test("a copied key may leave its old file's order behind, but other metadata is refused", async () => {
  const { kdb, close } = await scratchDatabase();
  onTestFinished(close);
  await kdb.update("user:/file", set("1", { order: "1" }));
  const file = await memoryFile(defineFormat(pairs));
  await expect(file.update(set("1", { order: "1" }))).rejects.toThrow(/metadata order/);
  const [key] = await kdb.get("user:/file");
  await file.update((keys) => keys.append(key));
  expect(file.text).toBe("a=1\n");
});

test("a format without write is read-only, and a contract must fit its hooks", async () => {
  await expect((await memoryFile(defineFormat({ ...pairs, write: undefined }), "")).update(set("1"))).rejects.toThrow(
    /read-only/,
  );
  expect(() => definePlugin({ name: "a", description: "A", placements: ["commit"] })).toThrow(/no commit hook/);
});

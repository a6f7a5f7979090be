import { Key } from "@elektra/core";
import ccode from "@elektra/plugin-ccode";
import json from "@elektra/plugin-json";
import { filterSuite, memoryFile, scratchDatabase, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const suite = filterSuite(ccode, {
  decoded: { all: "\b\t\n\v\f\r\\'\"\0 é", "a\nb/c": "x", bytes: Uint8Array.of(10), null: null },
  encoded: { all: String.raw`\b\t\n\v\f\r\\\'\"\0 é`, "a\\\\nb/c": "x", bytes: Uint8Array.of(10), null: null },
});
for (const { name, run } of suite) test(name, run);

const open = (content, config) => memoryFile(json, JSON.stringify(content), { plugins: [ccode], config });
const put = (file, parts, value) =>
  file.update((keys) =>
    keys.append(
      new Key(
        parts.reduce((name, part) => name.child(part), file.parent),
        value,
      ),
    ),
  );

test.each([
  [{ escape: "25", "chars/20": "61", "chars/25": "63" }, "a b%\n", "a%ab%c\n"],
  [{ escape: "25", "chars/20": "61" }, "%a ", "%%a%a"],
  [{ "chars/5d": "5E" }, "]\\", "\\^\\\\"],
])("with %j, %j is stored as %j", async (config, text, stored) => {
  const file = await open({}, config);
  await put(file, [text], text);
  expect(JSON.parse(file.text)).toEqual({ [stored]: stored });
  const [key] = await file.get();
  expect([key.name.baseName, key.value]).toEqual([text, text]);
});

test("what a person left unescaped is read as it stands, and stays so until it changes", async () => {
  const content = { "it's": { path: "C:\\qt\\", quote: '"a"' }, "a\\0": "x" };
  const file = await open(content);
  expect(valuesOf(await file.get(), file.parent)).toEqual({
    "it's/path": "C:\\qt\\",
    "it's/quote": '"a"',
    "a\\\\0": "x",
  });
  await put(file, ["it's", "quote"], '"b"');
  await put(file, ["it's", "new"], "y");
  expect(JSON.parse(file.text)).toEqual({ ...content, "it's": { path: "C:\\qt\\", quote: '\\"b\\"', new: "y" } });
});

test("two spellings of one name are an error, so that neither key is lost", async () => {
  await expect((await open({ "a'": "x", "a\\'": "y" })).get()).rejects.toMatchObject({
    code: "C03100",
    key: "user:/file/a'",
    line: 1,
  });
});

test("the mountpoint's own name is not escaped", async () => {
  const scratch = await scratchDatabase({ plugins: [ccode] });
  try {
    await scratch.mount("user:/it's", { path: "./file", plugins: ["dump", "ccode"] });
    await scratch.kdb.update("user:/it's", (keys) => keys.append(new Key("user:/it's/a'", "x")));
    expect(valuesOf(await scratch.kdb.get("user:/it's"), "user:/it's")).toEqual({ "a'": "x" });
  } finally {
    await scratch.close();
  }
});

test("any names and values read back", async () => {
  const text = fc.string({ unit: fc.constantFrom("\\", "n", "\n", "0", "'"), maxLength: 3 });
  const property = fc.asyncProperty(fc.array(fc.tuple(text, text)), async (pairs) => {
    const file = await open({});
    for (const [part, value] of pairs) await put(file, [part], value);
    expect(new Map(Array.from(await file.get(), (key) => [key.name.baseName, key.value]))).toEqual(new Map(pairs));
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test.each([{ escape: "%" }, { "chars/C3": "61" }, { "chars/20": "" }, { "chars/20": "61", "chars/21": "61" }])(
  "the options %j are refused when mounting",
  async (config) => {
    await expect(open({}, config)).rejects.toMatchObject({ code: "C01200", module: "ccode" });
  },
);

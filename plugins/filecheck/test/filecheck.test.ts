import { readFileSync, writeFileSync } from "node:fs";
import { Key, KeySet } from "@elektra/core";
import { defineFormat } from "@elektra/core/plugin";
import filecheck from "@elektra/plugin-filecheck";
import line from "@elektra/plugin-line";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(filecheck, { config: { "check/lineending": "" } })) test(name, run);

const anyBytes = defineFormat({ name: "any", description: "Has no keys", binary: true, metadata: [], read() {} });
const open = (content, config, format = anyBytes) => memoryFile(format, content, { plugins: [filecheck], config });
const bytes = (text) => Buffer.from(text, "latin1");

test.each([
  ["\xef\xbb\xbf\0\xff\r\n\n", {}, []],
  ["\xef\xbb\xbfa", { "reject/bom": "" }, [[1, 1]]],
  ["\xfe\xff\0a", { "reject/bom": "" }, [[1, 1]]],
  ["a\xef\xbb\xbf", { "reject/bom": "" }, []],
  ["a\n\nb\0\0", { "reject/null": "" }, [[3, 2]]],
  ["\xc3\xa9\xef\xbf\xbd", { "check/encoding": "" }, []],
  ["a\n\xc3\xa9\xe9", { "check/encoding": "" }, [[2, 2]]],
  ["a\xc3", { "check/encoding": "" }, [[1, 2]]],
  ["a\xc3\xa9", { "valid/encoding": "ASCII" }, [[1, 2]]],
  ["\xe9", { "valid/encoding": "ISO-8859-1" }, []],
  ["\xa4\xa2\n\xa4", { "valid/encoding": "EUC-JP" }, [[2, 1]]],
  ["\xfe\xff\0\xd8", { "valid/encoding": "UTF-16" }, []],
  ["\xff\xfe\0\xd8", { "valid/encoding": "UTF-16" }, [[1, 1]]],
  ["\xc3\xa9 ~\r\n", { "reject/unprintable": "" }, []],
  ["\xff\xfea\0\n\0", { "reject/unprintable": "" }, []],
  ["a\n\xc3\xa9\t", { "reject/unprintable": "" }, [[2, 2]]],
  [
    "a\n\x7f\0",
    { "reject/unprintable": "", "reject/null": "" },
    [
      [2, 2],
      [2, 1],
    ],
  ],
  ["a\nb\r\n", { "check/lineending": "" }, [[2, undefined]]],
  ["a\r\n", { "check/lineending": "", "valid/lineending": "LF" }, [[1, undefined]]],
])("%j with %j warns at %j", async (content, config, places) => {
  const file = await open(bytes(content), config);
  await file.get();
  expect(file.warnings.map((warning) => [warning.code, warning.line, warning.column])).toEqual(
    places.map((place) => ["C03100", ...place]),
  );
});

test("a faulty file can be changed and repaired, but not made worse", async () => {
  const scratch = await scratchDatabase({ plugins: [filecheck, line] });
  onTestFinished(() => scratch.close());
  const config = { "valid/encoding": "ASCII" };
  const path = await scratch.mount("user:/app", { path: "./app", plugins: ["line", "filecheck"], config });
  writeFileSync(path, "é\nb\n");
  const keys = await scratch.kdb.get("user:/app");
  expect(scratch.warnings).toMatchObject([{ module: "filecheck", file: path, line: 1 }]);
  const set = (index, value) => scratch.kdb.set(keys.append(new Key(`user:/app/#${index}`, value)), "user:/app");

  await expect(set(1, "ü")).rejects.toMatchObject({ code: "C03100", module: "filecheck" });
  expect(readFileSync(path, "utf8")).toBe("é\nb\n");
  await set(1, "c");
  await set(0, "e");
  await expect(set(0, "é")).rejects.toThrow("would give the file bytes that are not ASCII");
  expect(readFileSync(path, "utf8")).toBe("e\nc\n");
});

test("a set is held to the line ends, unless the file already broke the rule", async () => {
  const config = { "valid/lineending": "CRLF" };
  await expect((await open(undefined, config, line)).edit({ "#0": "a" })).rejects.toThrow("all must end with CRLF");
  expect((await (await open("a\n", config, line)).edit({ "#1": "b" })).text).toBe("a\nb\n");
});

test.each([{ "valid/lineending": "dos" }, { "valid/encoding": "UTF-9" }])(
  "%j is refused when mounting",
  async (config) => {
    await expect(open("", config)).rejects.toMatchObject({ code: "C01200", module: "filecheck" });
  },
);

test("mounting names the default encoding, for libelektra", () => {
  const config = new KeySet([new Key("dir:/check/encoding")]);
  filecheck.checkconf(config);
  expect(config.lookup("dir:/valid/encoding").value).toBe("UTF-8");
});

import { Key } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import hexcode from "@elektra/plugin-hexcode";
import json from "@elektra/plugin-json";
import { filterSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const suite = filterSuite(hexcode, {
  decoded: { "a b": "a b\n\\\0\té", bytes: Uint8Array.of(32), null: null },
  encoded: { "a b": "a\\20b\\0A\\5C\\00\té", bytes: Uint8Array.of(32), null: null },
});
for (const { name, run } of suite) test(name, run);

const A = "user:/file/a";
const open = (content, config, plugins = [hexcode]) => memoryFile(json, JSON.stringify(content), { plugins, config });
const set = (value) => (keys) => keys.append(new Key(A, value));

test.each([
  [{ escape: "25", "chars/3D": "", "chars/20": "61" }, "v=a b%\n", "v%3Da%20b%25\n"],
  [{ escape: "25", "chars/c3": "", "chars/94": "" }, "é€🔑", "%C3%A9€%F0%9F%94%91"],
  [{ escape: "24" }, "$& ", "$24&$20"],
])("with %j, %j is stored as %j", async (config, text, stored) => {
  const file = await open({}, config);
  await file.update(set(text));
  expect(JSON.parse(file.text)).toEqual({ a: stored });
  expect((await file.get()).lookup(A).value).toBe(text);
});

test.each([
  ["\\4a\\c3\\a9 b", "Jé b"],
  ["C:\\qt\\4", "C:\\qt\\4"],
  ["\\FF\\C0\\80\\41", "\\FF\\C0\\80A"],
])("the stored %j reads as %j, and stays until it changes", async (stored, value) => {
  const file = await open({ a: stored });
  expect((await file.get()).lookup(A).value).toBe(value);
  await file.update((keys) => keys.append(new Key("user:/file/b", " ")));
  expect(JSON.parse(file.text)).toEqual({ a: stored, b: "\\20" });
  await file.update(set("x y"));
  expect(JSON.parse(file.text).a).toBe("x\\20y");
});

test("it escapes what base64 writes, whichever is mounted first", async () => {
  const file = await open({}, { "chars/3D": "" }, [hexcode, base64]);
  await file.update(set(Uint8Array.of(97)));
  expect(JSON.parse(file.text)).toEqual({ a: "@BASE64YQ\\3D\\3D" });
  expect((await file.get()).lookup(A).value).toEqual(Uint8Array.of(97));
});

test("any text reads back, whichever bytes are escaped", async () => {
  const digits = (max) => fc.nat(max).map((byte) => byte.toString(16).padStart(2, "0"));
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "binary-ascii" }));
  const property = fc.asyncProperty(digits(0x7f), fc.array(digits(0xff)), text, async (escape, bytes, value) => {
    const file = await open({}, { escape, ...Object.fromEntries(bytes.map((byte) => [`chars/${byte}`, ""])) });
    const tricky = `${String.fromCharCode(parseInt(escape, 16))}41${value}`;
    await file.update(set(tricky));
    expect((await file.get()).lookup(A).value).toBe(tricky);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([{ escape: "%" }, { escape: "C3" }, { "chars/space": "" }])("%j is refused when mounting", async (config) => {
  await expect(open({}, config)).rejects.toMatchObject({ code: "C01200", module: "hexcode" });
});

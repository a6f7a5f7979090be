import { Key } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import dump from "@elektra/plugin-dump";
import json from "@elektra/plugin-json";
import { filterSuite, memoryFile, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const suite = filterSuite(base64, {
  decoded: { bytes: Uint8Array.of(0, 255), null: null, at: "@BASE64", text: "a@b", empty: "" },
  encoded: { bytes: "@BASE64AP8=", null: "@BASE64", at: "@@BASE64", text: "a@b", empty: "" },
});
for (const { name, run } of suite) test(name, run);

const A = "user:/file/a";
const META = { "binary/meta": "" };
const BINARY = { type: "binary" };
const set = (value, meta) => (keys) => keys.append(new Key(A, value, meta));
const storedIn = async (file) => (await (await memoryFile(dump, file.bytes)).get()).lookup(A);
const inMetaMode = async (value, meta) => {
  const plain = await memoryFile(dump);
  await plain.update(set(value, meta));
  return memoryFile(dump, plain.bytes, { plugins: [base64], config: META });
};

test.each([
  ['"@handle"', "@handle", 0],
  ['"@BASE64YR=="', Uint8Array.of(97), 0],
  ['"@BASE64YQ"', "@BASE64YQ", 1],
  ['"@BASE64!!!!"', "@BASE64!!!!", 1],
  ["null", null, 0],
])("the stored %s is read, and stays when another key changes", async (stored, value, warnings) => {
  const file = await memoryFile(json, `{"a": ${stored}, "b": "x"}`, { plugins: [base64] });
  expect((await file.get()).lookup(A).value).toEqual(value);
  expect(file.warnings).toMatchObject(Array(warnings).fill({ code: "C03100", key: A, line: 1 }));
  await file.update((keys) => (keys.lookup("user:/file/b").value = "@y"));
  expect(file.text).toBe(`{"a": ${stored}, "b": "@@y"}`);
});

test("bytes that are changed in place are stored", async () => {
  const file = await memoryFile(json, '{"a": "@BASE64YQ=="}', { plugins: [base64] });
  await file.update((keys) => (keys.lookup(A).value[0] = 98));
  expect(file.text).toBe('{"a": "@BASE64Yg=="}');
});

test("any value reads back from JSON", async () => {
  const text = fc.array(fc.constantFrom("@", "BASE64", "YQ==", "x"), { maxLength: 4 }).map((parts) => parts.join(""));
  const value = fc.oneof(text, fc.uint8Array({ minLength: 1 }), fc.constant(null));
  const property = fc.asyncProperty(fc.array(value), async (values) => {
    const file = await memoryFile(json, "{}", { plugins: [base64] });
    for (const next of values) {
      await file.update(set(next));
      expect(valuesOf(await file.get(), file.parent)).toEqual({ a: next });
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test.each([
  [Uint8Array.of(97), undefined, "YQ==", "binary"],
  [new Uint8Array(), BINARY, "", "binary"],
  ["YQ==", BINARY, "YQ==", "binary"],
  ["@x", undefined, "@x", undefined],
  [null, BINARY, null, "binary"],
])("with binary/meta, %j with %j is stored as %j", async (value, meta, text, type) => {
  const file = await inMetaMode("old");
  await file.update(set(value, meta));
  const key = await storedIn(file);
  expect([key.value, key.getMeta("type")]).toEqual([text, type]);
});

test("with binary/meta, wrapped text is decoded and stays wrapped", async () => {
  const file = await inMetaMode("YW\nJj\n", BINARY);
  expect((await file.get()).lookup(A).value).toEqual(Uint8Array.of(97, 98, 99));
  await file.update((keys) => keys.append(new Key("user:/file/b")));
  expect((await storedIn(file)).value).toBe("YW\nJj\n");
});

test("with binary/meta, bytes stay bytes when their type is removed", async () => {
  const file = await inMetaMode("YQ==", BINARY);
  await file.update((keys) => keys.lookup(A).setMeta("type", undefined));
  expect((await file.get()).lookup(A).value).toEqual(Uint8Array.of(97));
});

test.each([
  [{}, new Uint8Array(), undefined, /zero bytes/],
  [META, "no Base64!", BINARY, /must be bytes or Base64/],
  [META, Uint8Array.of(1), { type: "long" }, /has the type long/],
])("with %j, %j with %j is refused", async (config, value, meta, message) => {
  const file = await memoryFile(dump, undefined, { plugins: [base64], config });
  await expect(file.update(set(value, meta))).rejects.toMatchObject({
    code: "C03200",
    key: A,
    message: expect.stringMatching(message),
  });
});

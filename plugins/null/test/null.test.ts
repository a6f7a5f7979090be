import { Key } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import json from "@elektra/plugin-json";
import nullWords from "@elektra/plugin-null";
import { filterSuite, memoryFile, valuesOf } from "@elektra/testing";
import { expect, test } from "vitest";

const suite = filterSuite(nullWords, {
  decoded: { null: null, empty: "", word: "@NULL", text: "a@", bytes: Uint8Array.of(64) },
  encoded: { null: "@NULL", empty: "@EMPTY", word: "@@NULL", text: "a@", bytes: Uint8Array.of(64) },
});
for (const { name, run } of suite) test(name, run);

test("other spellings stay until their values change", async () => {
  const file = await memoryFile(json, '{"a": "", "b": null, "c": "@ada", "d": "@bob"}', { plugins: [nullWords] });
  expect(valuesOf(await file.get(), file.parent)).toEqual({ a: "", b: null, c: "@ada", d: "@bob" });
  await file.update((keys) => (keys.lookup("user:/file/d").value = "@eve"));
  expect(file.text).toBe('{"a": "", "b": null, "c": "@ada", "d": "@@eve"}');
});

test("the parent of a new array gets no word", async () => {
  const file = await memoryFile(json, "{}", { plugins: [nullWords] });
  await file.update((keys) => keys.append([new Key("user:/file/a", "", { array: "#0" }), new Key("user:/file/a/#0")]));
  expect(JSON.parse(file.text)).toEqual({ a: ["@EMPTY"] });
});

test("beside base64, every value reads back", async () => {
  const values = { a: null, b: "", c: "@NULL", d: "@BASE64", e: Uint8Array.of(1) };
  const file = await memoryFile(json, "{}", { plugins: [base64, nullWords] });
  await file.update((keys) =>
    keys.append(Object.entries(values).map(([part, value]) => new Key(file.parent.child(part), value))),
  );
  expect(valuesOf(await file.get(), file.parent)).toEqual(values);
});

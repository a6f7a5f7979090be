import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import hidden from "@elektra/plugin-hidden";
import json from "@elektra/plugin-json";
import { memoryFile, pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(hidden)) test(name, run);

const TEXT = '{ ".a": "@@1", "b": { ".c": { "d": 2 }, "e.f": 3 }, "g": 4 }';
const open = () => memoryFile(json, TEXT, { plugins: [hidden, base64] });

test("keys at and below a dotted part are hidden, and survive every set", async () => {
  const file = await open();
  expect(await file.values()).toEqual({ "b/e.f": "3", g: "4" });
  expect((await file.edit({ g: "5" })).text).toBe(TEXT.replace("4", "5"));
  expect(JSON.parse((await file.edit({ "": undefined })).text)).toEqual({ ".a": "@@1", b: { ".c": { d: 2 } } });
});

test("a hidden key cannot be replaced", async () => {
  const file = await open();
  await expect(file.edit({ ".a": "x" })).rejects.toMatchObject({ code: "C03200", key: "user:/file/.a", line: 1 });
  expect(file.text).toBe(TEXT);
});

test("a new dotted key is stored, with a warning", async () => {
  const file = await (await open()).edit({ ".new": "x" });
  expect(JSON.parse(file.text)[".new"]).toBe("x");
  expect(file.warnings).toMatchObject([{ key: "user:/file/.new" }]);
});

test("a dot in the mountpoint hides nothing, and one key set can be stored twice", async () => {
  const scratch = await scratchDatabase({ plugins: [hidden] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/.app", { path: "./a.json", plugins: ["hidden", "base64"] });
  writeFileSync(path, TEXT);
  const keys = await scratch.kdb.get("user:/.app");
  expect(valuesOf(keys, "user:/.app")).toEqual({ "b/e.f": "3", g: "4" });
  for (const value of ["x", "y"]) await scratch.kdb.set(keys.append(new Key("user:/.app/g", value)), "user:/.app");
  expect(readFileSync(path, "utf8")).toBe(TEXT.replace("4", '"y"'));
});

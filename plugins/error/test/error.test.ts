import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import error from "@elektra/plugin-error";
import { memoryFile, pluginSuite } from "@elektra/testing";
import { expect, test } from "vitest";

for (const { name, run } of pluginSuite(error)) test(name, run);

const open = (config) => memoryFile(dump, undefined, { plugins: [error], config });
const add = (meta) => (keys) => keys.append(new Key("user:/file/a", "", meta));

test.each([
  ["C01200", "C01200"],
  ["162", "C01310"],
])("trigger/error %s refuses the set with %s", async (asked, code) => {
  const file = await open();
  await expect(file.update(add({ "trigger/error": asked }))).rejects.toMatchObject({ code, key: "user:/file/a" });
  expect(file.bytes).toBeUndefined();
});

test.each(["trigger/warnings", "trigger/error/nofail"])("%s warns and lets the set succeed", async (trigger) => {
  const file = await open();
  await file.update(add({ [trigger]: "C01330" }));
  expect(file.warnings).toMatchObject([{ code: "C01330", module: "error" }]);
  expect(file.text).toContain(trigger);
});

test("its configuration makes it warn or fail when it opens", async () => {
  const file = await open({ "on_open/warnings": "C01100", "on_open/error": "C03100" });
  await expect(file.get()).rejects.toMatchObject({ code: "C03100" });
  expect(file.warnings).toMatchObject([{ code: "C01100" }]);
});

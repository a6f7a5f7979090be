import { Key, KeySet } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import error from "@elektra/plugin-error";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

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

test("a trigger in spec:/ can be stored", async () => {
  const scratch = await scratchDatabase({ plugins: [error] });
  onTestFinished(() => scratch.close());
  await scratch.mount("spec:/app", { path: "./spec", plugins: ["dump", "error"] });
  await scratch.kdb.update("spec:/app", (keys) =>
    keys.append(new Key("spec:/app/a", "", { "trigger/error": "C01100" })),
  );
  expect((await scratch.kdb.get("spec:/app")).lookup("spec:/app/a").getMeta("trigger/error")).toBe("C01100");
});

test("only keys in scope trigger it", () => {
  const keys = new KeySet(["user:/a", "user:/b"].map((name) => new Key(name, "", { "trigger/error": "C01100" })));
  expect(() => error.set(keys, { inScope: ({ baseName }) => baseName === "b" })).toThrow("user:/b asks for C01100");
});

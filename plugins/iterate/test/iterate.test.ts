import { readFileSync } from "node:fs";
import { Key } from "@elektra/core";
import { defineFilter } from "@elektra/core/plugin";
import iterate from "@elektra/plugin-iterate";
import { pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(iterate, { config: { when: "base64" } })) test(name, run);

const suffix = defineFilter({
  name: "suffix",
  description: "Stores keys under a longer name",
  open: ({ config }) => config.lookup("dir:/text").text,
  decode(keys, { state }) {
    for (const key of keys) keys.append(keys.remove(key.name).withName(key.name.toString().slice(0, -state.length)));
  },
  encode(keys, { state }) {
    for (const key of keys) keys.append(keys.remove(key.name).withName(key.name.toString() + state));
  },
});

async function mounted(config) {
  const scratch = await scratchDatabase({ plugins: [suffix] });
  onTestFinished(scratch.close);
  const file = await scratch.mount("user:/i", { path: "i.ecf", plugins: ["iterate"], config });
  const add = (...keys) => scratch.kdb.update("user:/i", (read) => read.append(keys));
  return { ...scratch, add, text: () => readFileSync(file, "utf8") };
}

test.each([
  [{}, "when"],
  [{ metadata: "mark" }, "mark"],
])("with %j, a filter gets the keys that have %s, and its own configuration", async (config, mark) => {
  const { open, add, text } = await mounted({ when: "suffix", "config/text": ".stored", ...config });
  await add(new Key("user:/i/marked", "1", { [mark]: "" }), new Key("user:/i/plain", "2"));
  expect(text().match(/^(?:marked|plain).*/gm)).toEqual(["marked.stored", "plain"]);
  expect(valuesOf(await (await open()).get("user:/i"), "user:/i")).toEqual({ marked: "1", plain: "2" });
});

test("a check judges the marked keys only", async () => {
  const { add } = await mounted({ when: "type" });
  await add(new Key("user:/i/a", "x", { type: "long" }));
  await expect(add(new Key("user:/i/b", "x", { type: "long", when: "" }))).rejects.toMatchObject({ key: "user:/i/b" });
});

test("without the option when, it changes nothing", async () => {
  const { kdb, add } = await mounted({});
  await add(new Key("user:/i/a", "x", { when: "suffix" }));
  expect(valuesOf(await kdb.get("user:/i"), "user:/i")).toEqual({ a: "x" });
});

test.each([
  ["iterate", "leads back to iterate"],
  ["absent", "absent is not installed"],
])("when=%s is an error", async (when, message) => {
  await expect((await mounted({ when })).kdb.get("user:/i")).rejects.toThrow(message);
});

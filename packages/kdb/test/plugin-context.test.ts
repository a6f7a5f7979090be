import { Key } from "@elektra/core";
import { defineCheck, defineFilter, definePlugin } from "@elektra/core/plugin";
import dump from "@elektra/plugin-dump";
import { memoryFile } from "@elektra/testing";
import { expect, test, vi } from "vitest";

const describing = (name) => ({ name, description: name });
const AROUND = { placements: ["postgetstorage", "presetstorage"], get() {}, set() {} };

test("a check's warning refuses nothing, and a set gives it for the changed keys only", async () => {
  const check = (_key, { warn }) => warn("is odd");
  const file = await memoryFile(dump, undefined, {
    plugins: [defineCheck({ ...describing("odd"), metadata: ["odd"], check })],
  });
  const warnedAt = async (name) => {
    await file.update((keys) => {
      file.warnings.length = 0;
      keys.append(new Key(name, "1", { odd: "" }));
    });
    return file.warnings.map(({ key }) => key);
  };
  expect(await warnedAt("user:/file/a")).toEqual(["user:/file/a"]);
  expect(await warnedAt("user:/file/b")).toEqual(["user:/file/b"]);
  file.warnings.length = 0;
  expect(await file.values()).toEqual({ a: "1", b: "1" });
  expect(file.warnings.map(({ key }) => key)).toEqual(["user:/file/a", "user:/file/b"]);
});

test("a check parses each rule once, until it has met thousands", async () => {
  const parse = vi.fn(() => ({}));
  const check = (key, { cached }) => void cached(key.getMeta("rule"), parse);
  const file = await memoryFile(dump, undefined, {
    plugins: [defineCheck({ ...describing("rule"), metadata: ["rule"], check })],
  });
  const store = (rules) =>
    file.update((keys) => {
      keys.cut(file.parent);
      parse.mockClear();
      keys.append(rules.map((rule, at) => new Key(`user:/file/${at}`, "", { rule: String(rule) })));
    });
  await store(["a", "a", "b"]);
  expect(parse).toHaveBeenCalledTimes(2);
  await store(Array.from({ length: 5000 }, (_, at) => at));
  await store(["a"]);
  expect(parse).toHaveBeenCalledTimes(1);
});

test("the changes that a filter assigns reach the later phases", async () => {
  const encode = (_keys, context) => void (context.changes = context.changes.slice(1));
  const commit = vi.fn();
  const plugins = [
    defineFilter({ ...describing("fewer"), decode() {}, encode }),
    definePlugin({ ...describing("spy"), placements: ["postcommit"], commit }),
  ];
  await (await memoryFile(dump, undefined, { plugins })).edit({ a: "1", b: "2" });
  expect(commit.mock.calls[0][1].changes.map(({ name }) => name.baseName)).toEqual(["b"]);
});

test("a plugin has the hooks of its base, which gets its options, and a base has none itself", async () => {
  const get = (keys, { state }) => void keys.append(new Key("user:/file/a", state));
  const open = ({ name, config }) => `${name} ${config.lookup("/word").text}`;
  const base = definePlugin({ ...describing("base"), ...AROUND, placements: ["precommit"], commit() {}, open, get });
  const on = (name, other) =>
    definePlugin({
      ...describing(name),
      placements: ["postgetstorage"],
      base: { name: other, config: { word: "hi" } },
    });
  const mount = (...plugins) => memoryFile(dump, undefined, { plugins, config: { word: "shared" } });
  expect(await (await mount(on("first", "base"), base)).values()).toEqual({ a: "first hi" });
  await expect(mount(on("circle", "circle"))).rejects.toThrow("which has one itself");
});

test.each([
  [{ timeout: "hunter2" }, "The option timeout must be a number of seconds, above 0 and at most 86400"],
  [{ "token/file": "token" }, "The option token/file must be an absolute path"],
  [{ tiemout: "1" }, "The option tiemout is not known. The settings are timeout, token/file"],
])("the options %j are refused, and their values not shown", async (config, message) => {
  const checkconf = (keys, { settings }) => {
    const options = settings(keys, ["timeout", "token/file"]);
    options.duration("timeout", 1);
    options.secret("token");
  };
  const plugins = [definePlugin({ ...describing("remote"), ...AROUND, checkconf })];
  await expect(memoryFile(dump, undefined, { plugins, config })).rejects.toMatchObject({ module: "remote", message });
});

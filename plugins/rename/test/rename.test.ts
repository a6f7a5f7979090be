import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import hosts from "@elektra/plugin-hosts";
import ini from "@elektra/plugin-ini";
import mini from "@elektra/plugin-mini";
import rename from "@elektra/plugin-rename";
import toml from "@elektra/plugin-toml";
import { filterSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const LOWER = { "get/case": "tolower", "set/case": "toupper" };
const suite = filterSuite(rename, { config: LOWER, decoded: { "a/b": "1" }, encoded: { "A/B": "1" } });
for (const { name, run } of suite) test(name, run);

const open = (text, config, format = mini) => memoryFile(format, text, { plugins: [rename], config });

test.each([
  [{ cut: "a/b" }, "a/b/c", "c"],
  [{ cut: "a/b/" }, "z/a/b/c", "z/c"],
  [{ cut: "a/b" }, "a/bb", "a/bb"],
  [{ cut: "a/b" }, "a/b", ""],
  [{ cut: "a", replacewith: "x/y" }, "a/a", "x/y/a"],
  [{ "get/case": "toupper", cut: "A" }, "a/b", "B"],
  [{ tolower: "0" }, "AÄ/B", "aÄ/b"],
  [{ toupper: "" }, "a/b", "A/B"],
  [{ toupper: "1", tolower: "3" }, "AA/Bb/Cc/Dd", "AA/bb/cc/DD"],
  [{ toupper: "3", tolower: "1" }, "aa/Bb/Cc/Dd", "aa/BB/CC/dd"],
])("with %j, %s is shown as %j, and keeps its name in the file", async (config, stored, shown) => {
  const file = await open(`${stored} = 1\n`, config);
  expect(await file.values()).toEqual({ [shown]: "1" });
  const origname = stored === shown ? undefined : `user:/file/${stored}`;
  expect((await file.get()).at(0).getMeta("origname")).toBe(origname);
  expect((await file.edit({ [shown]: "2" })).text).toBe(`${stored} = 2\n`);
});

test.each([
  [{ tolower: "0" }, "Db/Host=1\n", "db/port", "Db/Host=1\nDb/port=2\n"],
  [LOWER, "Db/Host=1\n", "db/port", "Db/Host=1\nDb/PORT=2\n"],
  [{ cut: "a/b" }, "a/b/c=1\n", "d", "a/b/c=1\na/b/d=2\n"],
  [{ cut: "a/b" }, "z/c=1\n", "z/d", "z/c=1\nz/d=2\n"],
  [{ cut: "a", replacewith: "x" }, "", "x/d", "a/d=2\n"],
  [{ cut: "a", replacewith: "x" }, "", "y/d", "y/d=2\n"],
  [{ tolower: "0", "set/case": "keyname" }, "A=1\n", "b", "a=1\nb=2\n"],
])("with %j and %j, the new key %s gives %j", async (config, text, name, expected) => {
  const file = await (await open(text, config)).edit({ [name]: "2" });
  expect(file.text).toBe(expected);
  expect((await file.values())[name]).toBe("2");
});

test.each([
  [ini, "; top\n[Db]\n; the host\nHost = a\n"],
  [toml, "# top\n[Db]\n# the host\nHost = 'a' # why\n"],
])("the lines around a changed value stay %#", async (format, text) => {
  const file = await (await open(text, { tolower: "0" }, format)).edit({ "db/host": "b" });
  expect(file.text).toBe(text.replace(/\ba\b/, "b"));
});

test("a number that toml spells in its own way can be changed", async () => {
  expect((await (await open("Mask = 0x10\n", { tolower: "0" }, toml)).edit({ mask: "17" })).text).toBe("Mask = 17\n");
});

test.each([
  [toml, "Mask = 1\n", "mask"],
  [hosts, "127.0.0.1 Local\n", "ipv4/local"],
])("a comment can be set on a renamed key %#", async (format, text, name) => {
  const file = await open(text, { tolower: "0" }, format);
  await file.update((keys) => keys.lookup(`user:/file/${name}`).setMeta("comment/#0", "why"));
  expect(file.text).toMatch(new RegExp(`^${text.trim()} *#why\n$`));
});

test("a key's metadata goes before the options", async () => {
  const raw = await memoryFile(dump);
  const meta = { "rename/cut": "a/b", "rename/to": "x", "rename/toupper": "1" };
  await raw.update((keys) => keys.append([new Key("user:/file/a/b/c", "1", meta), new Key("user:/file/a/b/d", "2")]));
  const file = await open(raw.bytes, { cut: "a" }, dump);
  expect(await file.values()).toEqual({ "x/C": "1", "b/d": "2" });
  await (await file.edit({ e: "" })).edit({ e: undefined });
  expect(file.bytes).toEqual(raw.bytes);
});

test("a key is not cut down to the mountpoint if that is a key", async () => {
  expect(await (await open("=1\na=2\n", { cut: "a" })).values()).toEqual({ "": "1", a: "2" });
});

test("two keys of the file that would get one name are an error", async () => {
  await expect((await open("A=1\na=2\n", LOWER)).get()).rejects.toMatchObject({
    message: expect.stringContaining("user:/file/A and user:/file/a would both be read as user:/file/a"),
    line: 2,
  });
});

test.each([
  [LOWER, "stored as user:/file/A"],
  [{ tolower: "0", "set/case": "keyname" }, "read back as user:/file/a"],
])("with %j, a new key that would take another's name is refused", async (config, message) => {
  const file = await open("A=1\n", config);
  await expect(file.edit({ A: "2" })).rejects.toThrow(message);
  expect(file.text).toBe("A=1\n");
});

test.each([{ cut: "/a" }, { cut: "../a" }, { cut: "a\\" }, { toupper: "all" }, { "get/case": "keyname" }])(
  "a mount with %j is refused",
  async (config) => {
    await expect(open("", config)).rejects.toThrow(`The option ${Object.keys(config)[0]} is`);
  },
);

test("a set is refused, or else keeps every other value", async () => {
  const path = fc.array(fc.constantFrom("a", "A", "b"), { minLength: 1, maxLength: 3 }).map((parts) => parts.join("/"));
  const config = fc.constantFrom(LOWER, { cut: "a" }, { cut: "a", replacewith: "b" }, { toupper: "1" });
  const property = fc.asyncProperty(config, fc.array(path, { maxLength: 6 }), async (config, names) => {
    const file = await open("", config);
    for (const [at, name] of names.entries()) {
      const expected = Object.values({ ...(await file.values()), [name]: `v${at}` });
      await file.edit({ [name]: `v${at}` }).then(
        async () => expect(Object.values(await file.values()).sort()).toEqual(expected.sort()),
        (error) => expect(error.message).toContain("would both be"),
      );
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

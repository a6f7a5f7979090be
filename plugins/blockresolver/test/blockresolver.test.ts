import fs from "node:fs";
import { dirname, join } from "node:path";
import { ConflictError, Key } from "@elektra/core";
import blockresolver from "@elektra/plugin-blockresolver";
import { resolverSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";

const config = { identifier: "# kdb" };
for (const { name, run } of resolverSuite(blockresolver, { config })) test(name, run);

async function mounted(content, ...plugins) {
  const scratch = await scratchDatabase();
  onTestFinished(scratch.close);
  const what = { path: "./file", resolver: "blockresolver", config, plugins: plugins.length > 0 ? plugins : ["mini"] };
  const file = await scratch.mount("user:/b", what);
  if (content !== undefined) fs.writeFileSync(file, content);
  return {
    ...scratch,
    file,
    get: async () => valuesOf(await scratch.kdb.get("user:/b"), "user:/b"),
    put: (path, value) => scratch.kdb.update("user:/b", (keys) => keys.append(new Key(`user:/b/${path}`, value))),
    text: () => fs.readFileSync(file, "utf8"),
  };
}

const around = (block) => `x=out\n# kdb start\n${block}# kdb stop\ny=out`;

test("whatever bytes surround the block, they stay", async () => {
  const { file, get, put } = await mounted();
  const noise = fc.uint8Array({ maxLength: 40 });
  const property = fc.asyncProperty(noise, noise, fc.constantFrom("\n", "\r\n", "\r"), async (head, tail, end) => {
    const lines = (value) => Buffer.from(["", "# kdb start", `a = ${value}`, "# kdb stop", ""].join(end));
    const whole = (value) => Buffer.concat([Buffer.from("##"), head, lines(value), tail]);
    fs.writeFileSync(file, whole("old"));
    expect(await get()).toEqual({ a: "old" });
    await put("a", "new");
    expect(fs.readFileSync(file)).toEqual(whole("new"));
  });
  await fc.assert(property, { seed: 6, numRuns: 25 });
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["UTF-16LE without a mark", (text) => Buffer.from(text, "utf16le")],
])("a file in %s stays so", async (_name, encode) => {
  const { file, get, put } = await mounted(encode("# kdb start\n# kdb stop\nü"));
  await put("a", "é");
  expect(fs.readFileSync(file)).toEqual(encode("# kdb start\na=é\n# kdb stop\nü"));
  expect(await get()).toEqual({ a: "é" });
});

test("a Latin-1 file gets no UTF-8", async () => {
  const { file, put } = await mounted(Buffer.from(`# é\n${around("a=1\n")}`, "latin1"));
  await expect(put("a", "é")).rejects.toThrow("Convert the file to UTF-8");
  fs.writeFileSync(file, around("a=é\n"), "latin1");
  await put("a", "ü");
  expect(fs.readFileSync(file, "latin1")).toBe(around("a=ü\n"));
});

test.each(["json", "yaml", "toml", "xml", "ini", "dump"])("%s fills and empties a block", async (format) => {
  const { kdb, get, put, text } = await mounted(around(""), format);
  await put("a", "x");
  expect(await get()).toMatchObject({ a: "x" });
  await kdb.update("user:/b", (keys) => keys.cut("user:/b"));
  expect(await get()).not.toHaveProperty("a");
  expect(text()).toMatch(/^x=out\n# kdb start\n(?:.*\n)*# kdb stop\ny=out$/);
});

test.each([
  [undefined, "# kdb start\na=1\n# kdb stop\n"],
  ["x=out", "x=out\n# kdb start\na=1\n# kdb stop\n"],
  ["# kdb2 start\nx=1\n# kdb2 stop\n", "# kdb2 start\nx=1\n# kdb2 stop\n# kdb start\na=1\n# kdb stop\n"],
  ["  # kdb  start \n\t# kdb:stop", "  # kdb  start \na=1\n\t# kdb:stop"],
])("%j has no keys, and becomes %j", async (before, after) => {
  const { get, put, text } = await mounted(before);
  expect(await get()).toEqual({});
  await put("a", "1");
  expect(text()).toBe(after);
});

test("origins, warnings and syntax errors have their line in the whole file", async () => {
  const { kdb, file, get } = await mounted(around('{\n  "a": 1\n}\n'), "json");
  expect((await kdb.get("user:/b")).lookup("user:/b/a").origin).toMatchObject({ file, line: 4 });
  fs.writeFileSync(file, around('{\n  "a": ?\n}\n'));
  await expect(get()).rejects.toMatchObject({
    code: "C03100",
    line: 4,
    message: expect.stringContaining(`${file}:4:`),
  });

  const checked = await mounted(around("\na = x\n"), "ni", "type");
  await checked.put("b", "");
  fs.writeFileSync(checked.file, around("\n[a]\n meta:/type = long\n"));
  await checked.get();
  expect(checked.warnings).toMatchObject([{ module: "type", line: 4 }]);
});

test.each([
  ["a\n# kdb start\n", 2, "has no stop"],
  ["# kdb start\n# kdb start\n# kdb stop\n", 1, "has no stop"],
  ["\n\n# kdb stop\n", 3, "has no start"],
  [`${around("")}\n${around("")}`, 6, "twice"],
])("%j is an error in line %i", async (content, line, reason) => {
  const { file, put, text } = await mounted(content);
  await expect(put("a", "1")).rejects.toMatchObject({
    code: "C03100",
    file,
    line,
    message: expect.stringContaining(reason),
  });
  expect(text()).toBe(content);
});

test.each([
  ["dump", "a", "1\n# kdb stop\nx=in", "taken for the start or stop"],
  ["dump", "a", "1\r # kdb start\r", "taken for the start or stop"],
  ["file", "", "no line end", "would not end with a line end"],
])("with %s, the key %j may not be %j", async (format, path, value, reason) => {
  const { file, put, text } = await mounted(around(""), format);
  const key = `user:/b/${path}`.replace(/\/$/, "");
  await expect(put(path, value)).rejects.toMatchObject({
    code: "C03200",
    key,
    message: expect.stringContaining(reason),
  });
  expect(text()).toBe(around(""));
  expect(fs.readdirSync(dirname(file))).toEqual(["file"]);
});

test("an edit outside the block is a conflict, and is kept", async () => {
  const { kdb, file, put, text } = await mounted(around("a=1\n"));
  const keys = await kdb.get("user:/b");
  fs.appendFileSync(file, "\nmore");
  await expect(kdb.set(keys.append(new Key("user:/b/a", "2")), "user:/b")).rejects.toThrow(ConflictError);
  await put("a", "3");
  expect(text()).toBe(`${around("a=3\n")}\nmore`);
});

test("two blocks of a file lose none of each other's writes", async () => {
  const { kdb, mount, put, text } = await mounted(`${around("")}\n; two start\n; two stop\n`);
  await mount("user:/two", {
    path: "./file",
    resolver: "blockresolver",
    config: { identifier: "; two" },
    plugins: ["mini"],
  });
  await Promise.all([put("a", "1"), kdb.update("user:/two", (keys) => keys.append(new Key("user:/two/b", "2")))]);
  expect(text()).toBe(`${around("a=1\n")}\n; two start\nb=2\n; two stop\n`);
});

test.each([{}, { identifier: " " }, { identifier: "a\nb" }])("is not mounted with %j", async (bad) => {
  const { mount } = await mounted();
  await expect(mount("user:/c", { path: "c", resolver: "blockresolver", config: bad })).rejects.toThrow("identifier=");
});

test("a watch sees the block appear and change behind a link", async () => {
  const { kdb, file, paths } = await mounted();
  const seen = [];
  await kdb.watch("user:/b", ({ keys }) => seen.push(keys.lookup("user:/b/a").value));
  const target = join(paths.home, "target");
  fs.writeFileSync(target, around("a=1\n"));
  fs.symlinkSync(target, file);
  await vi.waitFor(() => expect(seen).toEqual(["1"]), 20_000);
  fs.writeFileSync(`${target}.new`, around("a=2\n"));
  fs.renameSync(`${target}.new`, target);
  await vi.waitFor(() => expect(seen).toEqual(["1", "2"]), 20_000);
});

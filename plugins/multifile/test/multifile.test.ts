import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { ConflictError, Key } from "@elektra/core";
import { defineFilter, definePlugin } from "@elektra/core/plugin";
import multifile from "@elektra/plugin-multifile";
import { backendSuite, pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";

for (const { name, run } of pluginSuite(multifile)) test(name, run);

// The suite's keys are those of one file, which is named as the last part of their parent.
async function mountAbove(scratch, parent) {
  write(await scratch.mount(dirname(parent), { path: "./conf.d", resolver: "multifile" }), { [basename(parent)]: "" });
}
for (const { name, run } of backendSuite(multifile, { mount: mountAbove }).slice(1)) test(name, run);

function write(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), text);
  }
}

async function mounted(files, config = {}, { path = "./conf.d", parent = "user:/m", plugins = [] } = {}) {
  const scratch = await scratchDatabase({ plugins });
  onTestFinished(scratch.close);
  const what = {
    path,
    resolver: "multifile",
    config: { storage: "mini", ...config },
    plugins: plugins.map(({ name }) => name),
  };
  const folder = await scratch.mount(parent, what);
  write(folder, files);
  const change = (values) => (keys) =>
    keys.append(Object.entries(values).map(([name, value]) => new Key(`${parent}/${name}`, value)));
  return {
    ...scratch,
    folder,
    change,
    get: async () => valuesOf(await scratch.kdb.get(parent), parent),
    put: (values) => scratch.kdb.update(parent, change(values)),
    files: () =>
      Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), "utf8")])),
  };
}

const TREE = ["a.conf", "b.txt", ".h.conf", ".a.conf.kdb-new-1", "s/c.conf", "s/t/d.conf", ".git/e.conf", "x.conf/f"];

test.each([
  [{}, "./conf.d", ["a.conf", "b.txt"]],
  [{ pattern: "*.conf" }, "./conf.d", ["a.conf"]],
  [{ pattern: "*/*.conf" }, "./conf.d", ["s/c.conf"]],
  [{ pattern: ".*" }, "./conf.d", [".h.conf"]],
  [{ pattern: "[a-c].????" }, "./conf.d", ["a.conf"]],
  [{ pattern: "*.conf", recursive: "" }, "./conf.d", ["a.conf", "s/c.conf", "s/t/d.conf"]],
  [{ pattern: "t/*", recursive: "" }, "./conf.d", ["s/t/d.conf"]],
  [{}, "./conf.d/*/*.conf", ["s/c.conf"]],
  [{ resolver: "resolver" }, "conf.d/*.txt", ["b.txt"]],
])("%j at %s finds %j", async (config, path, found) => {
  const { get } = await mounted(Object.fromEntries(TREE.map((file) => [file, "k=1\n"])), config, { path });
  expect(Object.keys(await get())).toEqual(found.map((file) => `${file}/k`));
});

test("links to files are followed and stay links; loops and dangling links are passed over", async () => {
  const { folder, paths, get, put } = await mounted({ a: "" }, { recursive: "" });
  write(paths.home, { real: "k=1\n" });
  for (const [name, target] of Object.entries({
    link: join(paths.home, "real"),
    up: ".",
    gone: "nowhere",
    self: "self",
  }))
    fs.symlinkSync(target, join(folder, name));
  expect(await get()).toEqual({ "link/k": "1" });
  await put({ "link/k": "2" });
  expect(fs.readFileSync(join(paths.home, "real"), "utf8")).toBe("k=2\n");
});

test("each key goes back to its own file, and no other file is touched", async () => {
  const names = ["10-a", "2 b", "c%", "é"];
  const text = (name, value) => `# ${name}\nk = ${value}\n`;
  const { folder, put, files } = await mounted(Object.fromEntries(names.map((name) => [name, text(name, 0)])));
  const stamps = () =>
    names.map((name) => fs.statSync(join(folder, name), { bigint: true })).map((s) => `${s.ino} ${s.ctimeNs}`);
  const expected = files();
  let round = 0;
  const property = fc.asyncProperty(fc.subarray(names), async (chosen) => {
    const before = stamps();
    round++;
    await put(Object.fromEntries(chosen.map((name) => [`${name}/k`, `${round}`])));
    for (const name of chosen) expected[name] = text(name, round);
    expect(files()).toEqual(expected);
    expect(names.filter((_, at) => stamps()[at] !== before[at])).toEqual(chosen);
  });
  await fc.assert(property, { seed: 6, numRuns: 10 });
});

test("origins and syntax errors name the file and line, and the file's name tells its format", async () => {
  const { kdb, mount, paths } = await mounted({});
  const folder = await mount("user:/n", { path: "./mixed", resolver: "multifile" });
  write(folder, { "a.json": '{\n"k": "x"}', "b.yml": "\n\nk: y\n" });
  const keys = await kdb.get("user:/n");
  expect(keys.lookup("user:/n/a.json/k").origin).toMatchObject({ file: join(paths.dir, "mixed/a.json"), line: 2 });
  expect(keys.lookup("user:/n/b.yml/k").origin).toMatchObject({ file: join(folder, "b.yml"), line: 3 });
  write(folder, { "c.json": "{\n?" });
  await expect(kdb.get("user:/n")).rejects.toMatchObject({ code: "C03100", file: join(folder, "c.json"), line: 2 });
});

test("child/ configures the format", async () => {
  const { get } = await mounted({ a: "k -> 1\n" }, { storage: "simpleini", "child/format": "% -> %" });
  expect(await get()).toEqual({ "a/k": "1" });
});

test("a get and a watch notice files and folders that appear, change and vanish", async () => {
  const { kdb, folder } = await mounted({}, { recursive: "" });
  let seen;
  await kdb.watch("user:/m", ({ keys }) => (seen = valuesOf(keys, "user:/m")));
  for (const [step, values] of [
    [() => write(folder, { a: "k=1\n" }), { "a/k": "1" }],
    [() => write(folder, { "s/b": "k=2\n" }), { "a/k": "1", "s/b/k": "2" }],
    [() => write(folder, { "s/b": "k=3\n" }), { "a/k": "1", "s/b/k": "3" }],
    [() => fs.rmSync(join(folder, "a")), { "s/b/k": "3" }],
    [() => fs.rmSync(folder, { recursive: true }), {}],
  ]) {
    step();
    await vi.waitFor(() => expect(seen).toEqual(values), 20_000);
  }
});

test.each([
  ["changed", (folder) => write(folder, { b: "k=theirs\n" }), "b"],
  ["vanished", (folder) => fs.rmSync(join(folder, "b")), "b"],
  ["appeared", (folder) => write(folder, { c: "k=theirs\n" }), "c"],
])("a file that has %s is a conflict, and nothing is written", async (_how, interfere, name) => {
  const { kdb, folder, change, files } = await mounted({ a: "k=1\n", b: "k=1\n" });
  const keys = await kdb.get("user:/m");
  interfere(folder);
  const before = files();
  await expect(kdb.set(change({ "a/k": "2", [`${name}/k`]: "2" })(keys), "user:/m")).rejects.toThrow(ConflictError);
  expect(files()).toEqual(before);
});

test("files are replaced in the order of their paths, and put back if a later one fails", async () => {
  const editor = definePlugin({
    name: "editor",
    description: "Edits the last file without a lock, after it was compared",
    placements: ["precommit", "prerollback"],
    commit: (_keys, { source }) => fs.writeFileSync(join(dirname(source.location), "c"), "k=theirs\n"),
    error: (_keys, { source }) =>
      midway.push(...["a", "b"].map((name) => fs.readFileSync(join(dirname(source.location), name), "utf8"))),
  });
  const midway = [];
  const { kdb, change, files } = await mounted({ c: "k=1\n", b: "k=1\n", a: "k=1\n" }, {}, { plugins: [editor] });
  const keys = change({ "c/k": "2", "b/k": "2", "a/k": "2" })(await kdb.get("user:/m"));
  await expect(kdb.set(keys, "user:/m")).rejects.toThrow(ConflictError);
  expect(midway).toEqual(["k=2\n", "k=2\n"]);
  expect(files()).toEqual({ a: "k=1\n", b: "k=1\n", c: "k=theirs\n" });
});

test("a key makes its file, and in one of Elektra's folders the file goes with its last key", async () => {
  const { kdb, folder, put, get } = await mounted(
    { "x.conf/a.conf": "" },
    { pattern: "*.conf", recursive: "" },
    { path: "conf.d" },
  );
  await put({ "new/b.conf/k": "1", "x.conf/c.conf/k": "2" });
  expect(await get()).toEqual({ "new/b.conf/k": "1", "x.conf/c.conf/k": "2" });
  expect(fs.statSync(join(folder, "new/b.conf")).mode & 0o777).toBe(0o600);
  await kdb.update("user:/m", (keys) => keys.cut("user:/m/x.conf/c.conf"));
  expect(fs.readdirSync(join(folder, "x.conf"))).toEqual(["a.conf"]);
});

test("in dir:/, a new file joins the folder that was found above", async () => {
  const { paths, put, get } = await mounted({}, {}, { path: "conf.d", parent: "dir:/m" });
  const above = join(dirname(paths.dir), ".dir/conf.d");
  write(above, { a: "k=1\n" });
  await put({ "b/k": "2" });
  await put({ "b/k": "3" });
  expect(fs.readdirSync(above)).toEqual(["a", "b"]);
  expect(await get()).toEqual({ "a/k": "1", "b/k": "3" });
});

test.each(["", "a.txt/k", String.raw`\../k`, String.raw`..\/out.conf/k`, ".a.conf.kdb-new-1.conf/k"])(
  "the key %j belongs to no file",
  async (name) => {
    const { put, files } = await mounted({ "a.conf": "k=1\n" }, { pattern: name.includes("..") ? ".*" : "*.conf" });
    await expect(put({ [name]: "x" })).rejects.toMatchObject({
      code: "C03200",
      message: expect.stringContaining("no file"),
    });
    expect(files()).toEqual({ "a.conf": "k=1\n" });
  },
);

test("no file is made where it would not be read", async () => {
  const { folder, paths, put, get } = await mounted({ plain: "" }, { pattern: "*.conf", recursive: "" });
  fs.symlinkSync(paths.home, join(folder, "link"));
  fs.symlinkSync("/dev/null", join(folder, "masked.conf"));
  for (const name of ["link/a.conf/k", "plain/a.conf/k", "masked.conf/k"])
    await expect(put({ [name]: "1" })).rejects.toThrow("belongs to no file");
  expect(await get()).toEqual({});
});

test("a folder that is mounted with two patterns is emptied in one set", async () => {
  const { kdb, mount, files } = await mounted({ a: "k=1\n", b: "k=1\n" }, { pattern: "a" });
  await mount("user:/n", { path: "./conf.d", resolver: "multifile", config: { storage: "mini", pattern: "b" } });
  await kdb.update("user:/", (keys) => [keys.cut("user:/m"), keys.cut("user:/n")]);
  expect(files()).toEqual({ a: "", b: "" });
});

test("one file under two names is not written twice", async () => {
  const { folder, put } = await mounted({ a: "k=1\n" });
  fs.symlinkSync("a", join(folder, "b"));
  await expect(put({ "a/k": "2", "b/k": "3" })).rejects.toThrow("is the same file as");
});

test("a filter decides which file a key is in", async () => {
  const move = (from, to) => (keys) => {
    for (const key of keys.cut(`user:/m/${from}`)) keys.append(key.withName(`user:/m/${to}/${key.name.baseName}`));
  };
  const alias = defineFilter({
    name: "alias",
    description: "Shows a as b",
    decode: move("a", "b"),
    encode: move("b", "a"),
  });
  const { put, files } = await mounted({ a: "k=1\n", b: "" }, {}, { plugins: [alias] });
  await put({ "b/k": "2" });
  expect(files()).toEqual({ a: "k=2\n", b: "" });
});

test("a plugin that would encrypt one file's bytes is refused, not passed over", async () => {
  const set = (_keys, { source }) => void (source.content = source.content?.map((byte) => ~byte));
  const cipher = definePlugin({ name: "cipher", description: "Inverts bytes", placements: ["postsetstorage"], set });
  const { put, files } = await mounted({ a: "k=1\n" }, {}, { plugins: [cipher] });
  await expect(put({ "a/k": "secret" })).rejects.toThrow("cannot go with multifile");
  expect(files()).toEqual({ a: "k=1\n" });
});

test.each([
  [{ pattern: "../*" }, "./conf.d", "within the folder"],
  [{ pattern: "/etc/*" }, "./conf.d", "within the folder"],
  [{}, "*.conf", "has no folder"],
  [{ resolver: "noresolver" }, "./conf.d", "option resolver"],
  [{ storage: "multifile" }, "./conf.d", "takes a format"],
  [{ storage: "base64" }, "./conf.d", "takes a format"],
  [{ storage: "absent" }, "./conf.d", "absent is not installed"],
])("%j at %s is an error", async (config, path, message) => {
  await expect(mounted({ a: "" }, config, { path }).then(({ put }) => put({ "a/k": "1" }))).rejects.toThrow(message);
});

test("a file is no folder", async () => {
  const { folder, get } = await mounted({});
  fs.writeFileSync(folder, "k=1\n");
  await expect(get()).rejects.toThrow("not a folder");
});

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import resolver from "@elektra/plugin-resolver";
import { resolverSuite, scratchDatabase } from "@elektra/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";

for (const { name, run } of resolverSuite(resolver)) test(name, run);

const native = createRequire(import.meta.url)("fs-native-extensions");
const put = (name, value) => (keys) => keys.append(new Key(name, value));

async function open(options) {
  const scratch = await scratchDatabase(options);
  onTestFinished(() => scratch.close());
  return scratch;
}

async function mounted(options, plugins) {
  const scratch = await open(options);
  const file = await scratch.mount("user:/a", { path: "./a.json", plugins });
  fs.writeFileSync(file, '{"x": "1"}');
  const set = (value) => scratch.kdb.update("user:/a", put("user:/a/x", value));
  return {
    ...scratch,
    file,
    set,
    read: () => fs.readFileSync(file, "utf8"),
    listing: () => fs.readdirSync(dirname(file)),
  };
}

describe("paths", () => {
  test.each([
    ["spec:/a", "x/a.ecf", "spec", "x/a.ecf", 0o644],
    ["system:/a", "a.ecf", "system", "a.ecf", 0o644],
    ["user:/a", "a.ecf", "user", "a.ecf", 0o600],
    ["user:/a", "/x/a.ecf", "home", "x/a.ecf", 0o600],
    ["dir:/a", "a.ecf", "dir", ".dir/a.ecf", 0o600],
    ["dir:/a", "/x/a.ecf", "dir", "x/a.ecf", 0o600],
    ["system:/a", "./a.ecf", "dir", "a.ecf", 0o666],
  ])("%s with %s is in the %s folder", async (mountpoint, path, folder, relative, mode) => {
    const scratch = await open();
    const file = await scratch.mount(mountpoint, { path });
    expect(file).toBe(join(scratch.paths[folder], relative));
    await scratch.kdb.update(mountpoint, put(mountpoint, "x"));
    const umask = Number.parseInt(execFileSync("sh", ["-c", "umask"], { encoding: "utf8" }), 8);
    expect(fs.statSync(file).mode & 0o777).toBe(mode & ~umask);
  });

  test("dir:/ is found in a folder above", async () => {
    const scratch = await open();
    const above = join(dirname(scratch.paths.dir), ".dir/a.json");
    fs.mkdirSync(dirname(above));
    fs.writeFileSync(above, "{}");
    expect(await scratch.mount("dir:/a", { path: "a.json" })).toBe(above);
  });
});

describe("the file stays the same file", () => {
  test("a link is followed, also to a file that does not exist yet", async () => {
    const { file, set } = await mounted();
    fs.rmSync(file);
    fs.symlinkSync("real.json", file);
    await set("2");
    await set("3");
    expect(fs.readlinkSync(file)).toBe("real.json");
    expect(JSON.parse(fs.readFileSync(join(dirname(file), "real.json"), "utf8"))).toEqual({ x: "3" });
  });

  test("mode and extended attributes are kept, and nothing is left beside it", async () => {
    const { file, set, listing } = await mounted();
    fs.chmodSync(file, 0o640);
    const withFd = (action) => {
      const fd = fs.openSync(file, "r+");
      onTestFinished(() => fs.closeSync(fd));
      return action(fd);
    };
    withFd((fd) => native.setAttrSync(fd, "user.note", "kept"));
    const { ino } = fs.statSync(file);
    await set("2");
    expect(fs.statSync(file).ino).not.toBe(ino);
    expect(fs.statSync(file).mode & 0o777).toBe(0o640);
    expect(withFd((fd) => String(native.getAttrSync(fd, "user.note")))).toBe("kept");
    expect(listing()).toEqual(["a.json"]);
  });

  test("a hard link sees the new content, longer or shorter", async () => {
    const { file, set, listing } = await mounted();
    fs.linkSync(file, `${file}.twin`);
    for (const value of ["much longer", ""]) {
      await set(value);
      expect(fs.readFileSync(`${file}.twin`, "utf8")).toBe(`{"x": "${value}"}`);
    }
    expect(listing()).toEqual(["a.json", "a.json.twin"]);
  });

  test.each([
    ["a.json", '{"x": 1}', undefined],
    ["a.json", '{"x": 1} // why', "{} // why"],
    ["./a.json", '{"x": 1}', "{}"],
  ])("%s with %j, after its last key is gone, is %j", async (path, before, after) => {
    const scratch = await open();
    const file = await scratch.mount("user:/a", { path });
    fs.writeFileSync(file, before);
    await scratch.kdb.update("user:/a", (keys) => keys.cut("user:/a"));
    expect(fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined).toBe(after);
  });
});

describe("changes by others", () => {
  test("an edit of equal size and time stamp is seen by a get and by a set", async () => {
    const { kdb, file, read } = await mounted();
    fs.utimesSync(file, 1000, 1000);
    await new Promise((resolve) => setTimeout(resolve, 80));
    const stale = await kdb.get("user:/a");
    fs.writeFileSync(file, '{"x": "2"}');
    fs.utimesSync(file, 1000, 1000);
    expect((await kdb.get("user:/a")).lookup("/a/x").value).toBe("2");
    await expect(kdb.set(put("user:/a/y", "")(stale), "user:/a")).rejects.toMatchObject({ code: "C02000", file });
    expect(read()).toBe('{"x": "2"}');
  });

  test.each([
    ["rewrites", true, (file) => fs.writeFileSync(file, '{"theirs": 1}')],
    ["creates", false, (file) => fs.writeFileSync(file, '{"theirs": 1}')],
  ])("an editor that %s the file in the middle of a set wins", async (_verb, exists, edit) => {
    const commit = (_keys, { source }) => edit(source.location);
    const editor = definePlugin({ name: "editor", description: "Takes no lock", placements: ["precommit"], commit });
    const { kdb, file, read, listing } = await mounted({ plugins: [editor] }, ["editor"]);
    if (!exists) fs.rmSync(file);
    const keys = put("user:/a/x", "ours")(await kdb.get("user:/a"));
    await expect(kdb.set(keys, "user:/a")).rejects.toMatchObject({ code: "C02000" });
    expect([read(), listing()]).toEqual(['{"theirs": 1}', ["a.json"]]);
  });

  test("a file that was committed is put back when a later one cannot be", async () => {
    const commit = (_keys, { source }) => fs.writeFileSync(source.location, "{}");
    const editor = definePlugin({ name: "editor", description: "Takes no lock", placements: ["precommit"], commit });
    const scratch = await mounted({ plugins: [editor] });
    await scratch.mount("user:/b", { path: "./b.json" });
    await scratch.mount("user:/z", { path: "./z.json", plugins: ["editor"] });
    const keys = await scratch.kdb.get("user:/");
    for (const name of ["a", "b", "z"]) keys.append(new Key(`user:/${name}/x`, "new"));
    await expect(scratch.kdb.set(keys, "user:/")).rejects.toMatchObject({ code: "C02000" });
    expect([scratch.read(), scratch.listing()]).toEqual(['{"x": "1"}', ["a.json", "z.json"]]);
  });
});

describe.each([
  ["fcntl", "fcntl"],
  ["portable", "portable"],
  ["fcntl", "portable"],
  ["portable", "fcntl"],
])("a writer with the %s lock, and us with the %s one", (theirs, ours) => {
  test("keeps us out until it is killed", async () => {
    const { env, paths, set, read, listing } = await mounted();
    const script = `
      import { Key } from "${import.meta.resolve("@elektra/core")}";
      import { Kdb } from "${import.meta.resolve("@elektra/kdb")}";
      const hang = () => new Promise(() => { console.log("locked"); setInterval(() => {}, 1000); });
      const kdb = await Kdb.open({ plugins: [{ name: "sync", description: "Hangs", placements: ["precommit"], commit: hang }] });
      await kdb.update("user:/a", (keys) => keys.append(new Key("user:/a/x", "theirs")));`;
    const holder = spawn(process.execPath, ["--input-type=module", "-e", script], {
      cwd: paths.dir,
      env: { ...env, KDB_LOCK: theirs },
    });
    onTestFinished(() => holder.kill("SIGKILL"));
    await once(holder.stdout, "data");
    vi.stubEnv("KDB_LOCK", ours);
    onTestFinished(() => vi.unstubAllEnvs());

    const waiting = set("ours");
    await new Promise((resolve) => setTimeout(resolve, 200));
    expect(read()).toBe('{"x": "1"}');
    holder.kill("SIGKILL");
    await waiting;
    expect([read(), listing()]).toEqual(['{"x": "ours"}', ["a.json"]]);
  });
});

test("a lock that is never released ends in a conflict that update does not repeat", async () => {
  const { file, set, read } = await mounted();
  const fd = fs.openSync(file, "r+");
  onTestFinished(() => fs.closeSync(fd));
  expect(native.tryLock(fd)).toBe(true);
  vi.useFakeTimers({ toFake: ["Date"] });
  const clock = setInterval(() => vi.setSystemTime(Date.now() + 3000), 5);
  onTestFinished(() => {
    clearInterval(clock);
    vi.useRealTimers();
  });
  await expect(set("2")).rejects.toMatchObject({ code: "C02000", locked: true });
  expect(read()).toBe('{"x": "1"}');
});

test.each([
  ["a folder", (file) => fs.mkdirSync(file), /a folder/],
  ["a named pipe", (file) => execFileSync("mkfifo", [file]), /device or pipe/],
  ["a link to itself", (file) => fs.symlinkSync(file, file), /loop/],
  ["too large", (file) => (fs.writeFileSync(file, ""), fs.truncateSync(file, 2 ** 28 + 1)), /256 MiB/],
])("a file that is %s is refused", async (_what, make, reason) => {
  const { kdb, file } = await mounted();
  fs.rmSync(file);
  make(file);
  await expect(kdb.get("user:/a")).rejects.toMatchObject({
    code: "C01100",
    file,
    message: expect.stringMatching(reason),
  });
});

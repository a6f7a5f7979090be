import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { definePlugin, inheritMetadata } from "@elektra/core/plugin";
import processPlugin from "@elektra/plugin-process";
import { pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { assertEchoes } from "./any-keys.js";

const CHILD = join(import.meta.dirname, "child.mjs");
const CONFIG = { executable: process.execPath, "args/#0": CHILD };

for (const { name, run } of pluginSuite(processPlugin, { config: CONFIG })) test(name, run);

async function mounted(config = {}, plugins = []) {
  const scratch = await scratchDatabase({ plugins });
  onTestFinished(() => scratch.close());
  const names = [...plugins.map(({ name }) => name), "process"];
  const file = await scratch.mount("user:/a", { path: "a.ecf", config: { ...CONFIG, ...config }, plugins: names });
  const add = (...keys) => scratch.kdb.update("user:/a", (all) => all.append(keys));
  const ask = (behaviour, ...keys) => add(new Key("user:/a/do", behaviour), ...keys);
  return { ...scratch, file, add, ask };
}

test("the child gets its arguments, its configuration and no other environment than the configured one", async () => {
  const { kdb, file } = await mounted({
    "args/#1": "describe",
    "args/#2": "two words; $HOME",
    "env/#0": "A=b=c",
    "copyenv/#0": "PATH",
    "config/colour": "red",
  });
  expect(JSON.parse((await kdb.get("user:/a")).lookup("user:/a/child").text)).toEqual({
    args: ["two words; $HOME"],
    env: { A: "b=c", PATH: process.env.PATH },
    config: ["system:/config/colour=red"],
    cwd: "/",
    file,
  });
});

test("one child serves overlapping calls, and is told when the database closes", async () => {
  const { paths, ...outer } = await scratchDatabase();
  onTestFinished(outer.close);
  const log = join(paths.dir, "log");
  const { kdb, add } = await mounted({ "env/#0": `LOG=${log}` });
  await Promise.all(Array.from({ length: 8 }, (_, at) => add(new Key(`user:/a/${at}`, "x".repeat(at * 20_000)))));
  expect((await kdb.get("user:/a")).size).toBe(8);
  await kdb.close();
  expect(readFileSync(log, "utf8")).toMatch(/^open close open (?:[gs]et )+close $/);
});

test("only the operations of its contract are sent", async () => {
  const { kdb, ask } = await mounted({ "args/#1": "getonly" });
  await ask("exit");
  expect(valuesOf(await kdb.get("user:/a"), "user:/a")).toEqual({ do: "exit" });
});

test("any key comes back as it was", async () => assertEchoes(await mounted()));

test("the child may add, change and remove keys, and warn", async () => {
  const { kdb, ask, add, warnings } = await mounted();
  const last = async () => (await kdb.get("user:/a")).at(-1);
  await add(new Key("user:/a/do", "copy", { m: "1" }));
  expect((await last()).metaEntries()).toEqual([["m", "1"]]);
  await ask("mark");
  expect((await last()).value).toBe("new");
  await ask("drop");
  expect((await last()).name.baseName).toBe("do");
  await ask("warn");
  expect(warnings).toMatchObject([{ code: "C01100", module: "process", message: expect.stringMatching(/^Hm/) }]);
});

test("keys keep their origin, and inherited metadata is not stored even if the child changes the key", async () => {
  const rules = definePlugin({
    name: "rules",
    description: "Lets keys inherit",
    placements: ["presetstorage"],
    set(keys) {
      for (const key of keys) inheritMetadata(key, new Key("spec:/a/_", "", { inherited: "1" }));
    },
  });
  const { kdb, ask, file } = await mounted({}, [rules]);
  await ask("mark", new Key("user:/a/z"));
  expect(readFileSync(file, "utf8")).toMatch(/^(?!.*inherited).*\nnew\n/s);
  expect((await kdb.get("user:/a")).lookup("user:/a/z").origin).toMatchObject({ file, line: 7 });
  await expect(ask("refuse")).rejects.toMatchObject({ code: "C03100", key: "user:/a/z", file, line: 7 });
});

test("a secret is taken out of the child's message", async () => {
  const { ask } = await mounted();
  await expect(ask("refuse", new Key("user:/a/z", "hunter2", { secret: "1" }))).rejects.toThrow(/^••• is bad/);
});

test("whatever goes wrong with the child, nothing is written and the next set works", async () => {
  const { ask, file } = await mounted();
  await ask("nothing");
  const before = readFileSync(file);
  const start = "success\nkdbOpen 2\n";
  for (const [behaviour, text, code, message] of [
    ["exit", "", "C01100", "ended with exit code 3"],
    ["signal", "", "C01100", "was ended by SIGKILL"],
    ["fail", "", "C01330", "failed, and gave no reason"],
    ["stray", "", "C01330", "user:/elsewhere, which is not below user:/a"],
    ["say", "hello\n", "C01330", "expected success, noupdate or error"],
    ["say", "x".repeat(5000), "C01330", "a line that does not end"],
    ["say", `${start}$end\n`, "C01330", "did not return the parent key"],
    ["say", `${start}$key string 1 0\n/x\n\n`, "C01330", "does not end after the 1 bytes"],
    ["say", `${start}$key string 1 0\nx\n\n`, "C01330", "invalid name"],
    ["say", `${start}$key string 99999999999 0\n`, "C01330", "more than 256 MiB"],
    ["say", `${start}$key string 1 0\n/\n\n$end\nkdbOpen 2\n$end\nmore`, "C01330", "more than its answer"],
  ]) {
    const error = await ask(behaviour, new Key("user:/a/text", text)).catch((thrown) => thrown);
    expect(error).toMatchObject({ code, module: "process", message: expect.stringContaining(message) });
    expect(readFileSync(file)).toEqual(before);
  }
  await ask("again");
  expect(readFileSync(file, "utf8")).toContain("again");
});

test.each([
  [{ executable: "node" }, "must be absolute"],
  [{ executable: "/no/such/program" }, "/no/such/program was not found"],
  [{ executable: import.meta.dirname }, "cannot start"],
  [{ "args/#0": "--version" }, 'must start with "ELEKTRA_PROCESS ACK v1"'],
  [
    { "args/#0": "-e", "args/#1": "setInterval(() => {}, 1000)", timeout: "0.05" },
    "did not answer within 0.05 seconds",
  ],
  [{ timeout: "soon" }, "timeout must be seconds"],
  [{ "env/#0": "A" }, "must be NAME=VALUE"],
])("a mount with %j is refused", async (config, message) => {
  await expect(mounted(config)).rejects.toThrow(message);
});

describe("no process is left behind", () => {
  /** All descendants share the application's standard error, so `closed` resolves when the last of them is gone. */
  async function application(code) {
    const { paths } = await mounted();
    const source = `import { Key } from "@elektra/core"; import { Kdb } from "@elektra/kdb";
      const kdb = await Kdb.open({ paths: ${JSON.stringify(paths)} }); ${code}`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", source], { cwd: import.meta.dirname });
    child.stderr.resume();
    return { child, closed: once(child, "close") };
  }

  test("by an application that never closes the database", async () => {
    const { closed } = await application(`await kdb.get("user:/a");`);
    expect(await closed).toEqual([0, null]);
  });

  test("by one that is killed while the child hangs", async () => {
    const { child, closed } = await application(
      `await kdb.update("user:/a", (keys) => keys.append(new Key("user:/a/do", "hang")));`,
    );
    expect(String(await once(child.stderr, "data"))).toBe("hanging\n");
    child.kill("SIGKILL");
    expect(await closed).toEqual([null, "SIGKILL"]);
  });
});

describe("a script that is a format", () => {
  const host = { host: "js", "host/script": "store.js", "host/interpreter": process.execPath };
  const settings = { ...host, "host/args/#0": CHILD, "host/args/#1": "format", "host/placements": "getstorage" };

  async function stored(placements, { path = "./a.conf", plugins = [] } = {}) {
    const forward = (keys, { run, config }) => {
      const own = Object.entries(settings).map(([name, value]) => new Key(`dir:/${name}`, value));
      return run("process", keys, { id: "js", config: config.dup().append(own) });
    };
    const js = definePlugin({ name: "js", description: "Runs a script", placements, get: forward, set: forward });
    const scratch = await scratchDatabase({ plugins: [js, ...plugins] });
    onTestFinished(() => scratch.close());
    const file = await scratch.mount("user:/a", { path, plugins: ["js", ...plugins.map(({ name }) => name)] });
    writeFileSync(file, '{"x":"1"}');
    return { ...scratch, file };
  }

  const OWN_PLACE = ["getstorage", "setstorage"];
  const BESIDE_DUMP = ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage"];

  test.each([[OWN_PLACE], [BESIDE_DUMP]])("reads and writes the file at %j, and loses nothing", async (placements) => {
    const { kdb, file } = await stored(placements);
    const keys = await kdb.get("user:/a");
    expect(keys.lookup("user:/a/x").origin).toEqual({ file });
    await kdb.set(keys.append(new Key("user:/a/y", "2")), "user:/a");
    await kdb.set(keys.append(new Key("user:/a/z", "3")), "user:/a");
    for (const [key, message] of [
      [new Key("user:/a/deep/er"), "the file would not have this key"],
      [new Key("user:/a/x", "1", { note: "n" }), "its metadata note would not be kept"],
      [new Key("user:/a/x", new Uint8Array([1])), "it would read back with another value"],
    ]) {
      await expect(kdb.update("user:/a", (all) => all.append(key))).rejects.toThrow(message);
    }
    expect(readFileSync(file, "utf8")).toBe('{"x":"1","y":"2","z":"3"}');
  });

  test("is refused beside another format", async () => {
    const { kdb } = await stored(BESIDE_DUMP, { path: "./a.json" });
    await expect(kdb.get("user:/a")).rejects.toThrow('Mount it with "dump js"');
  });

  test("is not given decrypted content", async () => {
    const get = (_keys, { source }) => void (source.secret = true);
    const cipher = definePlugin({ name: "cipher", description: "Decrypts", placements: ["pregetstorage"], get });
    const { kdb } = await stored(OWN_PLACE, { plugins: [cipher] });
    await expect(kdb.get("user:/a")).rejects.toThrow("needs the plain text on disk");
  });
});

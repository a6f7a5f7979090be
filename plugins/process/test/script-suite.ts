import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { assertEchoes } from "./any-keys.js";

// What python, ruby, lua and jni have in common. Each has the same three scripts in its test folder.

const KDB = join(import.meta.dirname, "../../../tools/kdb/dist/kdb.cjs");

export async function mountScript({ name }, config, path = "./a.conf") {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const mount = (settings) => scratch.mount("user:/a", { path, plugins: [name], config: settings });
  const file = await mount(typeof config === "function" ? config(scratch.paths.dir) : config);
  return { ...scratch, file, add: (...keys) => scratch.kdb.update("user:/a", (all) => all.append(keys)) };
}

/** The tests that need no interpreter. */
export function setupTests(plugin, script, debianPackage) {
  test("a user who lacks the interpreter is told what to install", async () => {
    const use = mountScript(plugin, { script, interpreter: "/no/such/interpreter" }).then(({ kdb }) =>
      kdb.get("user:/a"),
    );
    await expect(use).rejects.toMatchObject({ code: "C01200", message: expect.stringContaining(debianPackage) });
  });

  test.each([{}, { script: "/no/such/script.java" }])("a mount with %j is refused", async (config) => {
    await expect(mountScript(plugin, config)).rejects.toMatchObject({ code: "C01200", module: plugin.name });
  });
}

export function scriptTests(plugin, { filter, rebuild, format, broken, throwsAt }) {
  for (const { name, run } of pluginSuite(plugin, { config: { script: filter } })) test(name, run);

  test("a script filters, warns, refuses and hears of the rollback", async () => {
    const { kdb, add, file, warnings, paths } = await mountScript(plugin, (dir) => ({
      script: filter,
      log: `${dir}/log`,
    }));
    await add(new Key("user:/a/name", "abc", { reverse: "" }), new Key("user:/a/old", "", { deprecated: "" }));
    const stored = readFileSync(file, "utf8");
    expect(stored).toContain("cba");
    expect(valuesOf(await kdb.get("user:/a"), "user:/a")).toEqual({ name: "abc", old: "" });
    expect(warnings).toMatchObject([{ code: "C03200", module: plugin.name, key: "user:/a/old", file }]);

    await expect(add(new Key("user:/a/x", "bad"))).rejects.toMatchObject({ code: "C03100", key: "user:/a/x" });
    expect(readFileSync(join(paths.dir, "log"), "utf8")).toBe("rollback of user:/a");
    const thrown = { code: "C01330", message: expect.stringContaining(throwsAt) };
    await expect(add(new Key("user:/a/x", "throw"))).rejects.toMatchObject(thrown);
    await expect(add(new Key("user:/a/x", "exit"))).rejects.toThrow("ended with exit code 3");
    expect(readFileSync(file, "utf8")).toBe(stored);
    await add(new Key("user:/a/x", "fine"));
  });

  test("what a script and its children print goes to the standard error, and a relative path is kept absolute", async () => {
    const { env, paths, ...scratch } = await scratchDatabase();
    onTestFinished(scratch.close);
    const script = filter.split("/").at(-1);
    writeFileSync(join(paths.dir, script), readFileSync(filter));
    const kdb = (cwd, ...args) =>
      spawnSync(process.execPath, [KDB, ...args], { cwd, env: { ...env, PATH: process.env.PATH }, encoding: "utf8" });
    kdb(paths.dir, "mount", "a.ecf", "user:/a", plugin.name, `script=${script}`);
    expect(kdb(paths.home, "set", "-q", "user:/a/x", "print")).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "one\ntwo\n",
    });
  });

  test("any key survives being taken apart and rebuilt, and the script sees keys in their order", async () => {
    await assertEchoes(await mountScript(plugin, { script: rebuild }), (keys) => {
      for (const [at, key] of [...keys].entries()) {
        expect([key.getMeta("position"), key.getMeta("basename")]).toEqual([String(at), key.name.baseName]);
        key.setMeta("position", null).setMeta("basename", null);
      }
    });
  });

  test("a script is a format, and what it cannot hold is refused", async () => {
    const { kdb, add, file } = await mountScript(plugin, { script: format });
    expect([(await kdb.get("user:/a")).size, existsSync(file)]).toEqual([0, false]);
    writeFileSync(file, "a/b 1\n");
    await add(new Key("user:/a/größe", "zwölf"));
    expect(valuesOf(await kdb.get("user:/a"), "user:/a")).toEqual({ "a\\/b": "1", größe: "zwölf" });
    await expect(add(new Key("user:/a/x", "1\ny 2"))).rejects.toThrow("cannot store user:/a/x");
    expect(readFileSync(file, "utf8")).toBe("a/b 1\ngröße zwölf\n");
  });

  test.each(broken)("a script that is no plugin is named: %s", async (name, source, message) => {
    const config = (dir) => {
      writeFileSync(join(dir, name), source);
      return { script: join(dir, name) };
    };
    const error = await mountScript(plugin, config)
      .then(({ kdb }) => kdb.get("user:/a"))
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "C01200", module: plugin.name, message: expect.stringMatching(message) });
  });
}

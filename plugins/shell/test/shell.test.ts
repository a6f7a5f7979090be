import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import shell from "@elektra/plugin-shell";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(shell, { config: { "execute/get": "true" } })) test(name, run);

const LOG = 'cat >> "$ELEKTRA_FILE.log"';

async function mounted(config, plugins = []) {
  const scratch = await scratchDatabase({ plugins });
  onTestFinished(() => scratch.close());
  const names = ["error", "shell", ...plugins.map(({ name }) => name)];
  const file = await scratch.mount("user:/a", { path: "./a", plugins: names, config });
  const update = (change) => scratch.kdb.update("user:/a", change);
  const log = () => readFileSync(`${file}.log`, "utf8").trimEnd().split("\n");
  return { ...scratch, file, update, log, add: (...keys) => update((all) => all.append(keys)) };
}

test("each command runs at its time, outside the working directory", async () => {
  const command = `echo "$ELEKTRA_OPERATION $ELEKTRA_PARENT $PWD $(grep -cs value "$ELEKTRA_FILE")" | ${LOG}`;
  const { add, log } = await mounted({ "execute/get": command, "execute/set": command, "execute/error": command });
  await add(new Key("user:/a/x", "value"));
  await expect(add(new Key("user:/a/y", "value", { "trigger/error": "C01100" }))).rejects.toThrow();
  expect(log()).toEqual(["get user:/a / ", "set user:/a / 1", "get user:/a / 1", "error user:/a / 1"]);
});

test("names and values arrive as data", async () => {
  const { add, update, log, paths } = await mounted({ "execute/set": LOG });
  const witness = join(paths.dir, "witness");
  const value = `'"$(touch ${witness})\n\0é`;
  const name = "user:/a/$(x); y";
  for (const each of ["", value, new Uint8Array([255]), null]) await add(new Key(name, each));
  await update((keys) => keys.remove(name));
  expect(log().map((line) => JSON.parse(line))).toEqual([
    { name, change: "added", value: "" },
    { name, change: "changed", value },
    { name, change: "changed", base64: "/w==" },
    { name, change: "changed", value: null },
    { name, change: "removed" },
  ]);
  expect(existsSync(witness)).toBe(false);
});

test("a secret reaches no command, whether it gains or loses its mark or a specification has it", async () => {
  const { kdb, add, log } = await mounted({ "execute/set": LOG, "execute/get": LOG });
  await kdb.update("spec:/a", (keys) => keys.append(new Key("spec:/a/token", "", { secret: "1" })));
  await add(new Key("user:/a/pin"), new Key("user:/a/token", "hunter1"));
  await add(new Key("user:/a/pin", "hunter2", { secret: "1" }), new Key("user:/a/token", "hunter3"));
  await add(new Key("user:/a/pin", "hunter4"));
  expect(log().filter((line) => line.includes('"secret":true'))).toHaveLength(4);
  expect(log().join()).not.toContain("hunter");
});

test("all values of an encrypted file are secret", async () => {
  const set = (_keys, { source }) => void (source.secret = true);
  const cipher = definePlugin({ name: "cipher", description: "Encrypts", placements: ["postsetstorage"], set });
  const { add, log } = await mounted({ "execute/set": LOG }, [cipher]);
  for (const pin of ["hunter1", "hunter2"]) await add(new Key("user:/a/pin", pin));
  expect(log().at(-1)).toBe('{"name":"user:/a/pin","change":"changed","secret":true}');
});

test.each([
  [{ "execute/get": "exit 3", "execute/get/return": "3" }, undefined, []],
  [{ "execute/get": "exit 3" }, undefined, ["exited with 3, not 0"]],
  [{ "execute/get": "true", "execute/get/return": "3" }, "exited with 0, not 3", []],
  [{ "execute/get": "sleep 600", timeout: "0.05" }, "did not finish within 0.05 seconds", []],
  [{ "execute/set": "exit 1", "execute/set/return": "0" }, undefined, ["exited with 1, not 0"]],
])("with %j, a write fails with %j and warns of %j", async (config, failure, expected) => {
  const { add, file, warnings } = await mounted(config);
  const error = await add(new Key("user:/a/x")).then(
    () => undefined,
    ({ message }) => message,
  );
  expect(error).toEqual(failure && expect.stringContaining(failure));
  expect(warnings.map(({ message }) => message)).toEqual(expected.map((text) => expect.stringContaining(text)));
  expect(existsSync(file)).toBe(failure === undefined);
});

test.each([{ "execute/set/return": "" }, { "execute/set/return": "256" }, { timeout: "0" }])(
  "a mount with %j is refused",
  (config) => expect(mounted(config)).rejects.toMatchObject({ code: "C01200", module: "shell" }),
);

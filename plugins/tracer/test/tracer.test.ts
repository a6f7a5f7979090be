import { Key, KeySet } from "@elektra/core";
import tracer from "@elektra/plugin-tracer";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";

let write;
beforeEach(() => {
  write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
});

/** The lines since the last call. */
const printed = () => write.mock.calls.splice(0).join("").split("\n").slice(0, -1);

for (const { name, run } of pluginSuite(tracer)) test(name, run);

async function mounted(config, ...others) {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("user:/t", { path: "t.ecf", plugins: ["tracer", ...others], config });
  return kdb;
}

async function asGlobal() {
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/tracer")]);
  const { kdb, close } = await scratchDatabase({ contract });
  onTestFinished(close);
  return kdb;
}

const put = (name, value, meta) => (keys) => keys.append(new Key(name, value, meta));

const traced = () => printed().map((line) => line.replace(/^tracer: (\w+)\(0x[\da-f]+, /, "$1("));

test("prints the names and the number of keys in each phase", async () => {
  const kdb = await mounted();
  printed();
  await kdb.update("user:/t", put("user:/t/a", "1"));
  await kdb.get("user:/t");
  await kdb.close();
  expect(traced()).toEqual([
    "get(user:/t): 0",
    "get(user:/t): 0",
    ...Array(3).fill("set(user:/t): user:/t/a 1"),
    "get(user:/t): 0",
    "get(user:/t): user:/t/a 1",
    "close(user:/t)",
  ]);
});

test("prints a rollback", async () => {
  const kdb = await mounted({}, "error");
  await expect(kdb.update("user:/t", put("user:/t/a", "", { "trigger/error": "C01100" }))).rejects.toThrow();
  expect(traced().slice(-2)).toEqual(Array(2).fill("error(user:/t): user:/t/a 1"));
});

test("prints no value, of a key or of its configuration, and keeps a name on its line", async () => {
  const kdb = await mounted({ password: "hunter2" });
  await kdb.update("user:/t", put("user:/t/a\n\x1bb", "hunter2", { secret: "1" }));
  const lines = traced();
  expect(lines).toContain("set(user:/t): user:/t/a%0A%1Bb 1");
  expect(lines[0]).toMatch(/^open\(user:\/t\): .*user:\/password .*\d+$/);
  expect(lines.join()).not.toContain("hunter2");
});

test("can be global", async () => {
  await (await asGlobal()).update("user:/x", put("user:/x", "1"));
  expect(traced().filter((line) => /^set\(user:\/x\): .*user:\/x \d+$/.test(line))).toHaveLength(3);
});

test("as a module, it prints only with logmodule", async () => {
  await mounted({ module: "" });
  expect(printed()).toEqual([]);
  await mounted({ module: "", logmodule: "" });
  expect(traced().slice(0, 2)).toEqual([expect.stringMatching(/^openmodule\(/), "closemodule(user:/t)"]);
});

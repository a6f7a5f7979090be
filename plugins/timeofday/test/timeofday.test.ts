import { Key, KeySet } from "@elektra/core";
import timeofday from "@elektra/plugin-timeofday";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";

let write;
beforeEach(() => {
  write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
});

/** The lines since the last call. */
const printed = () => write.mock.calls.splice(0).join("").split("\n").slice(0, -1);

for (const { name, run } of pluginSuite(timeofday)) test(name, run);

async function mounted(config, ...others) {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("user:/t", { path: "t.ecf", plugins: ["timeofday", ...others], config });
  return kdb;
}

async function asGlobal() {
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/timeofday")]);
  const { kdb, close } = await scratchDatabase({ contract });
  onTestFinished(close);
  return kdb;
}

const put = (name, value, meta) => (keys) => keys.append(new Key(name, value, meta));

const events = (lines) => lines.map((line) => line.replace(/\t\d{10}\tdi\t\d{10}(?:\tpos\t)?/, " ").trim());

test("prints each phase, with a total that is the sum of the steps", async () => {
  const kdb = await mounted();
  await kdb.get("user:/");
  await kdb.update("user:/t", put("user:/t/a", "1"));
  await kdb.close();
  const all = printed();
  const lines = all.slice(events(all).lastIndexOf("open"));
  expect(events(lines)).toEqual([
    "open",
    "get pregetstorage",
    "get postgetstorage",
    "set presetstorage",
    "set precommit",
    "set postcommit",
    "close",
  ]);
  const column = (at) => lines.map((line) => Number(line.split("\t")[at]));
  const lostToRounding = column(1).at(-1) - column(3).reduce((sum, step) => sum + step);
  expect(lostToRounding).toBeGreaterThanOrEqual(0);
  expect(lostToRounding).toBeLessThan(lines.length);
});

test("prints a rollback", async () => {
  const kdb = await mounted({}, "error");
  await expect(kdb.update("user:/t", put("user:/t/a", "", { "trigger/error": "C01100" }))).rejects.toThrow();
  expect(events(printed()).slice(-2)).toEqual(["error prerollback", "error postrollback"]);
});

test("can be global", async () => {
  await (await asGlobal()).update("user:/x", put("user:/x", "1"));
  expect(events(printed())).toEqual([
    "open",
    "get postgetstorage",
    "set presetstorage",
    "set precommit",
    "set postcommit",
  ]);
});

test("as a module, it prints only with logmodule", async () => {
  await mounted({ module: "" });
  expect(printed()).toEqual([]);
  await mounted({ module: "", logmodule: "" });
  expect(events(printed()).slice(0, 2)).toEqual(["open (module)", "close (module)"]);
});

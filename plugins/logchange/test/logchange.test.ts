import { Key, KeySet } from "@elektra/core";
import logchange from "@elektra/plugin-logchange";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";

let write;
beforeEach(() => {
  write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
});

/** The lines since the last call. */
const printed = () => write.mock.calls.splice(0).join("").split("\n").slice(0, -1);

for (const { name, run } of pluginSuite(logchange)) test(name, run);

async function mounted(config, ...others) {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("user:/t", { path: "t.ecf", plugins: ["logchange", ...others], config });
  return kdb;
}

async function asGlobal() {
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/logchange")]);
  const { kdb, close } = await scratchDatabase({ contract });
  onTestFinished(close);
  return kdb;
}

const put = (name, value, meta) => (keys) => keys.append(new Key(name, value, meta));

async function asNotifier() {
  const { kdb, close } = await scratchDatabase();
  onTestFinished(close);
  await kdb.update("system:/elektra/hook", put("system:/elektra/hook/notification/send/plugins/#0", "logchange"));
  return kdb;
}

test.each([
  ["mounted", mounted],
  ["global", asGlobal],
  ["as a notifier", asNotifier],
])("%s, it prints what was added, changed and removed, without values", async (_how, open) => {
  const kdb = await open();
  await kdb.update("user:/t", (keys) => keys.append(["a", "b", "c"].map((name) => new Key(`user:/t/${name}`))));
  printed();
  await kdb.update("user:/t", (keys) => {
    keys.remove("user:/t/a");
    keys.append([new Key("user:/t/b", "hunter2", { secret: "1" }), new Key("user:/t/d\nremoved key: x")]);
  });
  expect(printed()).toEqual([
    "added key: user:/t/d%0Aremoved key: x",
    "changed key: user:/t/b",
    "removed key: user:/t/a",
  ]);
});

test("prints nothing for a set that fails", async () => {
  const kdb = await mounted({}, "error");
  await expect(kdb.update("user:/t", put("user:/t/a", "", { "trigger/error": "C01100" }))).rejects.toThrow();
  expect(printed()).toEqual([]);
});

test.each([
  ["1", ["loading configuration: user:/t"]],
  ["0", []],
])("with log/get=%s, a get prints %j", async (value, lines) => {
  await (await mounted({ "log/get": value })).get("user:/t");
  expect(printed()).toEqual(lines);
});

import { Key, KeySet } from "@elektra/core";
import counter from "@elektra/plugin-counter";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";

let write;
beforeEach(() => {
  write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
});

/** The lines since the last call. */
const printed = () => write.mock.calls.splice(0).join("").split("\n").slice(0, -1);

for (const { name, run } of pluginSuite(counter)) test(name, run);

async function mounted(config, ...others) {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("user:/t", { path: "t.ecf", plugins: ["counter", ...others], config });
  return kdb;
}

async function asGlobal() {
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/counter")]);
  const { kdb, close } = await scratchDatabase({ contract });
  onTestFinished(close);
  return kdb;
}

test.each([
  ["mounted", mounted],
  ["global", asGlobal],
])("%s, it counts each open and close, and no get", async (_how, open) => {
  const first = await open();
  await first.get("user:/t");
  await first.close();
  const before = printed().slice(-2);
  expect(before).toEqual([
    expect.stringMatching(/^0x[\da-f]+ elektraCounterOpen {11}called \d+ times$/),
    expect.stringMatching(/^0x[\da-f]+ elektraCounterClose {10}called \d+ times$/),
  ]);

  const second = await asGlobal();
  await second.get("user:/t");
  await second.get("user:/u");
  await second.close();
  const counts = (lines) => lines.map((line) => Number(line.split(" ").at(-2)));
  expect(counts(printed())).toEqual(counts(before).map((count) => count + 1));
});

test("as a module, it prints only with logmodule", async () => {
  await mounted({ module: "" });
  expect(printed()).toEqual([]);
  await mounted({ module: "", logmodule: "" });
  expect(printed()[0]).toMatch(/ elektraCounterOpen {2}\(module\) called /);
});

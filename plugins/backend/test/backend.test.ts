import { Key } from "@elektra/core";
import backend from "@elektra/plugin-backend";
import { backendSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

const suite = backendSuite(backend, { mount: (scratch, mountpoint) => scratch.mount(mountpoint, { path: "a.ecf" }) });
for (const { name, run } of suite) test(name, run);

async function withoutPosition(position, replacement) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  await scratch.mount("user:/a", { path: "a.ecf" });
  const positions = "system:/elektra/mountpoints/user:\\/a/definition/positions";
  await scratch.kdb.update(positions, (keys) => {
    const key = keys.remove(`${positions}/${position}`);
    if (replacement) keys.append(key.withName(`${positions}/${replacement}`));
  });
  return scratch.kdb;
}

test.each(["set/storage", "set/commit"])("a mountpoint without %s is read-only, not silently so", async (position) => {
  const kdb = await withoutPosition(position);
  await expect(kdb.update("user:/a", (keys) => keys.append(new Key("user:/a/x")))).rejects.toThrow(/read-only/);
});

test("a mountpoint without a reader, or with an unknown position, is reported", async () => {
  await expect((await withoutPosition("get/storage")).get("user:/a")).rejects.toThrow(/no plugin that reads/);
  const kdb = await withoutPosition("set/precommit/#0", "set/later/#0");
  await expect(kdb.get("user:/a")).rejects.toThrow(/sync at set\/later, which is not a position/);
});

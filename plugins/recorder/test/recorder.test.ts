import fs from "node:fs";
import { Key } from "@elektra/core";
import recorder from "@elektra/plugin-recorder";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(recorder)) test(name, run);

async function logWith(key) {
  const scratch = await scratchDatabase({ plugins: [recorder] });
  onTestFinished(() => scratch.close());
  const file = await scratch.mount("user:/log", { path: "log.ecf", plugins: ["dump", "recorder"] });
  await scratch.kdb.update("user:/log", (keys) => keys.append(key));
  return { ...scratch, file };
}

test.each(["secret", "crypto/encrypt", "gpg/encrypt"])("a key marked %s loses its value and metadata", async (mark) => {
  const { file, kdb } = await logWith(new Key("user:/log/a", "hunter2", { [mark]: "1", origvalue: "hunter2" }));
  expect(fs.readFileSync(file, "utf8")).not.toContain("hunter2");
  expect((await kdb.get("user:/log/a")).at(0)?.metaEntries()).toEqual([["secret", "1"]]);
});

test("a log of another version is refused", async () => {
  const { file, kdb } = await logWith(new Key("user:/log/a", "x"));
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace("\n\n1\n", "\n\n2\n"));
  await expect(kdb.get("user:/log")).rejects.toMatchObject({ code: "C03100", module: "recorder", file });
});

test("a log that others can read is neither read nor written", async () => {
  const { file, kdb, open } = await logWith(new Key("user:/log/a", "x"));
  const keys = await kdb.get("user:/log");
  fs.chmodSync(file, 0o640);
  await expect(kdb.set(keys.append(new Key("user:/log/b")), "user:/log")).rejects.toThrow("mode 600");
  await expect((await open()).get("user:/log")).rejects.toThrow("mode 600");
});

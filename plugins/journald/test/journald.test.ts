import { Key } from "@elektra/core";
import journald from "@elektra/plugin-journald";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(journald, { config: { socket: "/nonexistent" } })) test(name, run);

test("a log that cannot be written is a warning, and a relative socket is refused", async () => {
  const { kdb, mount, close, paths, warnings } = await scratchDatabase({ plugins: [journald] });
  onTestFinished(close);
  const withSocket = (socket) => mount("user:/app", { path: "app.ecf", plugins: ["journald"], config: { socket } });
  await expect(withSocket("absent")).rejects.toMatchObject({ code: "C01200", module: "journald" });
  await withSocket(`${paths.dir}/absent`);
  await kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/a")));
  expect(warnings).toMatchObject([{ code: "C01100", module: "journald" }]);
  expect((await kdb.get("user:/app")).size).toBe(1);
});

import { Key } from "@elektra/core";
import syslog from "@elektra/plugin-syslog";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(syslog, { config: { socket: "/nonexistent" } })) test(name, run);

test("a log that cannot be written is a warning, and a relative socket is refused", async () => {
  const { kdb, mount, close, paths, warnings } = await scratchDatabase({ plugins: [syslog] });
  onTestFinished(close);
  const withSocket = (socket) => mount("user:/app", { path: "app.ecf", plugins: ["syslog"], config: { socket } });
  await expect(withSocket("absent")).rejects.toMatchObject({ code: "C01200", module: "syslog" });
  await withSocket(`${paths.dir}/absent`);
  await kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/a")));
  expect(warnings).toMatchObject([{ code: "C01100", module: "syslog" }]);
  expect((await kdb.get("user:/app")).size).toBe(1);
});

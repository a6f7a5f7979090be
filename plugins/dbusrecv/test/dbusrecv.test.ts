import dbusrecv from "@elektra/plugin-dbusrecv";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

const OFF = { "address/session": "", "address/system": "" };

for (const { name, run } of pluginSuite(dbusrecv, { config: OFF })) test(name, run);

async function mounted(address) {
  const scratch = await scratchDatabase({ plugins: [dbusrecv] });
  onTestFinished(() => scratch.close());
  const config = { ...OFF, "address/system": address(scratch.paths.dir) };
  await scratch.mount("user:/app", { path: "app.ecf", plugins: ["dbusrecv"], config });
  return scratch;
}

test("a watch starts without its bus, and warns", async () => {
  const { kdb, warnings } = await mounted((folder) => `unix:path=${folder}/absent`);
  await kdb.watch("user:/app", () => undefined);
  await expect
    .poll(() => warnings, { timeout: 30_000 })
    .toMatchObject([{ code: "C01100", message: expect.stringContaining("system bus") }]);
});

test("refuses an address that names a program", async () => {
  await expect(mounted((folder) => `unixexec:path=${folder}/absent`)).rejects.toMatchObject({ code: "C01200" });
});

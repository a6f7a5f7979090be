import { definePlugin } from "@elektra/core/plugin";
import augeas from "@elektra/plugin-augeas";
import { memoryFile, pluginSuite } from "@elektra/testing";
import { afterEach, expect, test, vi } from "vitest";

// What needs no Augeas. The rest is in augeas.integration.ts.

for (const { name, run } of pluginSuite(augeas, { config: { lens: "Hosts.lns" } })) test(name, run);

afterEach(() => vi.unstubAllEnvs());

test.each([
  [{ lens: "Hosts.lns" }, "Install augeas-tools"],
  [{}, "The option lens is missing"],
  [{ lens: "Hosts.lns\nsave" }, "is not the name of a lens"],
])("without augtool, and with %j, it says what is missing", async (config, reason) => {
  vi.stubEnv("PATH", import.meta.dirname);
  const file = await memoryFile(augeas, "::1 localhost\n", { config });
  await expect(file.get()).rejects.toMatchObject({ code: "C01200", message: expect.stringContaining(reason) });
});

test.each(["pregetstorage", "presetstorage"])("a source that is marked secret in %s is refused", async (placement) => {
  const mark = (_keys, { source }) => void (source.secret = true);
  const secret = definePlugin({ name: "secret", description: "Marks", placements: [placement], get: mark, set: mark });
  const file = await memoryFile(augeas, undefined, { plugins: [secret], config: { lens: "Hosts.lns" } });
  await expect(file.edit({ a: "b" })).rejects.toThrow("would put this secret file on disk");
});

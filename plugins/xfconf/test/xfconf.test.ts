import { Key } from "@elektra/core";
import xfconf from "@elektra/plugin-xfconf";
import { exportedText, pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test, vi } from "vitest";

// The rest of the suite is for plugins of a file.
const [contract] = pluginSuite(xfconf);
test(contract.name, contract.run);

test.each([
  ["noresolver", {}, "needs the name of a channel"],
  ["noresolver", { channel: "../a" }, "needs the name of a channel"],
  ["resolver", { channel: "a" }, "would hide the changes"],
  ["noresolver", { channel: "a" }, "Install the package xfconf"],
])("with %s, %j and no xfconf-query, it says: %s", async (resolver, config, message) => {
  const { kdb, mount, paths, close } = await scratchDatabase();
  onTestFinished(close);
  vi.stubEnv("PATH", paths.home);
  onTestFinished(() => vi.unstubAllEnvs());
  const mounted = mount("user:/x", { path: "./none", resolver, plugins: ["xfconf"], config });
  await expect(mounted.then(() => kdb.get("user:/x"))).rejects.toThrow(message);
});

test("is no format for an export", async () => {
  await expect(exportedText(xfconf, [new Key("user:/a", "1")], { config: { channel: "a" } })).rejects.toThrow(
    "cannot write a file",
  );
});

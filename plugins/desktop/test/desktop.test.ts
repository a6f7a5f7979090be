import { Key } from "@elektra/core";
import desktop from "@elektra/plugin-desktop";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";

const VARIABLES = [
  "GNOME_DESKTOP_SESSION_ID",
  "KDE_FULL_SESSION",
  "TDE_FULL_SESSION",
  "DESKTOP_SESSION",
  "XDG_CURRENT_DESKTOP",
];
beforeEach(() => {
  for (const name of VARIABLES) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

for (const { name, run } of pluginSuite(desktop)) test(name, run);

async function mounted() {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("system:/d", { path: "./none", resolver: "noresolver", plugins: ["desktop"] });
  return kdb;
}

test.each([
  [{ GNOME_DESKTOP_SESSION_ID: "this-is-deprecated", KDE_FULL_SESSION: "true" }, "gnome", "$GNOME_DESKTOP_SESSION_ID"],
  [{ KDE_FULL_SESSION: "true", XDG_CURRENT_DESKTOP: "XFCE" }, "kde", "$KDE_FULL_SESSION"],
  [{ TDE_FULL_SESSION: "true" }, "tde", "$TDE_FULL_SESSION"],
  [{ DESKTOP_SESSION: "Unity" }, "unity", "$DESKTOP_SESSION"],
  [{ DESKTOP_SESSION: "ubuntu", XDG_CURRENT_DESKTOP: "ubuntu:GNOME" }, "ubuntu:gnome", "$XDG_CURRENT_DESKTOP"],
  [{ DESKTOP_SESSION: "ubuntu" }, undefined, undefined],
  [{ XDG_CURRENT_DESKTOP: "" }, undefined, undefined],
])("%j is %s", async (variables, value, origin) => {
  for (const [name, text] of Object.entries(variables)) vi.stubEnv(name, text);
  const key = (await (await mounted()).get("system:/d")).lookup("system:/d");
  expect([key?.value, key?.origin.file]).toEqual([value, origin]);
});

test("refuses a set", async () => {
  const kdb = await mounted();
  await expect(kdb.update("system:/d", (keys) => keys.append(new Key("system:/d", "x")))).rejects.toThrow("read-only");
});

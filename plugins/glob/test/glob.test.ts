import { readFileSync } from "node:fs";
import { Key } from "@elektra/core";
import glob from "@elektra/plugin-glob";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(glob)) test(name, run);

/** Each rule is its path in the configuration, its pattern, its metadata and its flags. */
async function mounted(rules) {
  const scratch = await scratchDatabase({ plugins: [glob] });
  onTestFinished(() => scratch.close());
  const file = await scratch.mount("user:/a", { path: "a", plugins: ["glob", "type"] });
  const table = "system:/elektra/mountpoints/user:\\/a/config/glob";
  await scratch.kdb.update(table, (keys) => {
    for (const [path, pattern, meta, flags] of rules) {
      keys.append(new Key(`${table}/${path}`, pattern, meta));
      if (flags !== undefined) keys.append(new Key(`${table}/${path}/flags`, flags));
    }
  });
  const set = (path, value) => scratch.kdb.update("user:/a", (keys) => keys.append(new Key(`user:/a/${path}`, value)));
  return { ...scratch, file, set };
}

test("the first match lends its metadata to checks and readers, and not to the file", async () => {
  const { kdb, file, set } = await mounted([
    ["#0", "/*/port", { type: "short" }],
    ["#1", "/*/*", { type: "string" }],
  ]);
  await expect(set("web/port", "x")).rejects.toMatchObject({ module: "type" });
  for (const path of ["web/port", "web/name", "web/name/deeper"]) await set(path, "1");
  expect(Array.from(await kdb.get("user:/a"), (key) => key.getMeta("type"))).toEqual(["string", undefined, "short"]);
  expect(readFileSync(file, "utf8")).not.toContain("type");
});

test("a rule may be for one direction", async () => {
  const { kdb, set } = await mounted([
    ["get/#0", "/x", { seen: "1" }],
    ["set/#0", "/x", { type: "short" }],
  ]);
  await expect(set("x", "no")).rejects.toMatchObject({ module: "type" });
  await set("x", "1");
  expect((await kdb.get("user:/a")).at(0).metaEntries()).toEqual([["seen", "1"]]);
});

test.each([
  ["user:/a/*", "", "b/c", true],
  ["user:/a/*", undefined, "b/c", false],
  ["/*", "pathname,period", ".hidden", false],
  ["/.*", "pathname,period", ".hidden", true],
  ["/[!a-c]?", undefined, "dx", true],
  ["/\\*", undefined, "b", false],
])("%s with the flags %j, on %s: %s", async (pattern, flags, path, matches) => {
  const { kdb, set } = await mounted([["#0", pattern, { hit: "1" }, flags]]);
  await set(path, "");
  expect((await kdb.get("user:/a")).at(0).getMeta("hit") === "1").toBe(matches);
});

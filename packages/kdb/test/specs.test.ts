import fs from "node:fs";
import { Key } from "@elektra/core";
import { defineCheck } from "@elektra/core/plugin";
import { expect, test } from "vitest";
import { entries, open, put } from "./scratch.js";

/** A JSON file at user:/a, with rules for it. */
async function specified(rules, text = "{}", { mounted = [], ...options } = {}) {
  const scratch = await open(options);
  const { kdb } = scratch;
  const file = await scratch.mount("user:/a", { path: "./a.json", plugins: ["json", ...mounted] });
  fs.writeFileSync(file, text);
  const specs = Object.entries(rules).map(([path, meta]) => new Key(`spec:/a/${path}`, "", meta));
  await kdb.update("spec:/a", (keys) => keys.append(specs));
  const set = (path, value) => kdb.update("user:/a", put({ [`user:/a/${path}`]: value }));
  return { ...scratch, file, set, read: () => fs.readFileSync(file, "utf8") };
}

test("a refusal names the value, its place and the rule", async () => {
  const { kdb, file } = await specified({ port: { "check/range": "1-65535" } }, '{\n  "port": 80\n}');
  const change = (keys) => (keys.lookup("user:/a/port").value = "70000");
  await expect(kdb.update("user:/a", change)).rejects.toMatchObject({
    module: "range",
    message: `user:/a/port is 70000, but must be within 1-65535\n  at ${file}:2:11\n  required by spec:/a/port (check/range)`,
  });
});

test("a new key is written in the type of its specification", async () => {
  const { set, read } = await specified({ port: { type: "short" }, on: { type: "boolean" }, pin: { type: "string" } });
  for (const [path, value] of Object.entries({ port: "80", on: "yes", pin: "1234" })) await set(path, value);
  expect(JSON.parse(read())).toEqual({ port: 80, on: true, pin: "1234" });
});

test.each([[[]], [["unit", "range", "mathcheck"]]])("rules build on each other, with %j mounted", async (mounted) => {
  const rules = {
    min: { default: "5000" },
    size: { "check/unit": "", type: "long", "check/range": "0-50000", "check/math": ">= ../min" },
  };
  const { kdb, set, read, warnings } = await specified(rules, '{"size": "20KB"}', { mounted });
  expect((await kdb.get("/a")).lookup("/a/size").value).toBe("20000");
  await set("size", "30 KB");
  await expect(set("size", "60KB")).rejects.toMatchObject({ module: "range" });
  await expect(set("size", "1KB")).rejects.toMatchObject({ module: "mathcheck" });
  await expect(set("min", "40000")).rejects.toMatchObject({ module: "mathcheck", key: "user:/a/size" });
  await kdb.update("user:/a", (keys) => keys.append(keys.lookup("user:/a/size").withName("user:/a/copy")));
  expect([JSON.parse(read()), warnings]).toEqual([{ size: "30 KB", copy: "30 KB" }, []]);
});

test("a computed value must pass the other rules", async () => {
  const { set } = await specified(
    { double: { "check/math": ":= * ../x '2'", "check/range": "0-9" } },
    '{"x": "1", "double": "2"}',
  );
  await set("x", "4");
  await expect(set("x", "6")).rejects.toMatchObject({ module: "range", key: "user:/a/double" });
});

test("any plugin NAME enforces check/NAME, and one that is missing refuses only the keys that need it", async () => {
  const even = defineCheck({
    name: "even",
    description: "Even numbers",
    metadata: ["check/even"],
    check: (key, { mismatch }) => (Number(key.text) % 2 === 0 ? undefined : mismatch("must be even")),
  });
  const rules = { x: { "check/even": "", secret: "1" }, y: { "check/absent": "" } };
  const { set, warnings } = await specified(rules, '{"y": "1"}', { plugins: [even] });
  await expect(set("x", "1")).rejects.toThrow("user:/a/x has a secret value, but must be even");
  await set("x", "2");
  await expect(set("y", "2")).rejects.toMatchObject({
    code: "C01200",
    message: expect.stringContaining("@elektra/plugin-absent"),
  });
  expect(warnings.at(-1)).toMatchObject({ code: "C01200", key: "user:/a/y" });
});

test("a value that is to be encrypted is refused where nothing would do that", async () => {
  const { set, read } = await specified({ token: { "crypto/encrypt": "1" } });
  await expect(set("token", "hunter2")).rejects.toThrow("is not mounted with the plugin crypto");
  expect(read()).toBe("{}");
});

test("a wildcard applies across mountpoints of specifications", async () => {
  const { mount, set, kdb } = await specified({ "_/port": { type: "short" } });
  await mount("spec:/a/web", { path: "web.ecf" });
  await expect(kdb.update("user:/a/web", put({ "user:/a/web/port": "x" }))).rejects.toMatchObject({ module: "type" });
  await set("web/port", "1");
  expect(entries(await kdb.get("user:/a"))).toEqual({ "user:/a/web/port": "1" });
});

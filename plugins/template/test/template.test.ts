import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import template from "@elektra/plugin-template";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(template)) test(name, run);

async function mounted(max, content) {
  const scratch = await scratchDatabase({ plugins: [template] });
  onTestFinished(() => scratch.close());
  const file = await scratch.mount("user:/app", { path: "./.env", plugins: ["template"], config: { max } });
  writeFileSync(file, content);
  const set = (name) => scratch.kdb.update("user:/app", (keys) => keys.append(new Key(`user:/app/${name}`, "new")));
  return { ...scratch, file, set };
}

test("a set that exceeds the limit is refused, and writes nothing", async () => {
  const { file, set } = await mounted("2", "A=1\n");
  await set("B");
  await expect(set("C")).rejects.toMatchObject({ code: "C03200", module: "template", file });
  expect(readFileSync(file, "utf8")).toBe("A=1\nB=new\n");
});

test("a file that exceeds it gives a warning, and can still be changed", async () => {
  const { file, set, warnings } = await mounted("1", "A=1\nB=2\n");
  await set("A");
  expect(warnings).toMatchObject([{ code: "C03200", file }]);
  expect(readFileSync(file, "utf8")).toBe("A=new\nB=2\n");
});

test.each(["", "-1", "1.5", "many"])("a mount with max=%s is refused", async (max) => {
  await expect(mounted(max, "")).rejects.toMatchObject({ code: "C01200" });
});

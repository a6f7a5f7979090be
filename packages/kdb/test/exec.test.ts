import { definePlugin } from "@elektra/core/plugin";
import { expect, test } from "vitest";
import { open } from "./scratch.js";

async function exec(...call) {
  let outcome;
  const get = async (_keys, context) => void (outcome = await context.exec(...call).catch((error) => error));
  const plugin = definePlugin({ name: "runner", description: "runner", placements: ["postgetstorage"], get });
  const { kdb, mount } = await open({ plugins: [plugin] });
  await mount("user:/a", { path: "a", plugins: ["runner"] });
  await kdb.get("user:/a");
  return outcome;
}

test("a program gets its arguments, input and environment as they are", async () => {
  const script = "console.log(process.argv[1], fs.readFileSync(0, 'utf8'), process.env.X); process.exitCode = 3";
  const { code, stdout } = await exec(process.execPath, ["-e", script, "$(a) b"], { input: "in", env: { X: "x" } });
  expect([code, String(stdout)]).toEqual([3, "$(a) b in x\n"]);
});

test("a missing program says what to install, and one that hangs is stopped", async () => {
  expect(await exec("no-such-program", [], { install: "the package none" })).toMatchObject({
    code: "C01200",
    module: "runner",
    message: expect.stringContaining("Install the package none"),
  });
  expect((await exec(process.execPath, ["-e", "setInterval(() => {}, 99)"], { timeout: 100 })).message).toContain(
    "within 0.1 seconds",
  );
});

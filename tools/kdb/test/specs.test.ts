import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Key } from "@elektra/core";
import { expect, onTestFinished, test } from "vitest";
import { DIST, shell } from "./shell.js";

async function specified(rules) {
  const session = await shell();
  const specs = Object.entries(rules).map(([path, meta]) => new Key(`spec:/a/${path}`, "", meta));
  await session.kdb.update("spec:/a", (keys) => keys.append(specs));
  return session;
}

test("validate lists every fault, also those of files that do not parse", async () => {
  const { run, write, mount } = await specified({ "_/port": { type: "short" }, name: { require: "" } });
  write("good.yaml", "# ours\nweb: { port: many }\ndb:\n  port: 70000\n");
  write("bad.json", "{\n\n,");
  await mount("user:/a", { path: "./good.yaml" });
  await mount("system:/a", { path: "./bad.json" });
  const { status, stdout } = await run("kdb validate --json /a");
  expect([status, JSON.parse(stdout).map(({ key, file, line }) => [key, file.split("/").at(-1), line])]).toEqual([
    11,
    [
      ["/a/name", "default.ecf", expect.any(Number)],
      [undefined, "bad.json", 3],
      ["user:/a/web/port", "good.yaml", 2],
      ["user:/a/db/port", "good.yaml", 4],
    ],
  ]);
});

test("--force stores an invalid value with set, but not with cp", async () => {
  const { ok, run } = await specified({ port: { type: "short" } });
  await ok("kdb set user:/b many");
  expect((await run("kdb cp -f user:/b user:/a/port")).status).toBe(5);
  await ok("kdb set -f user:/a/port many; kdb set user:/a/port 1");
});

test("no command but get shows a secret", async () => {
  const { ok } = await specified({ pin: { secret: "1", default: "hunter0" } });
  const commands = "kdb set system:/a/pin hunter1; kdb set --dry-run user:/a/pin hunter2; kdb set user:/a/pin hunter3";
  const output = await ok(`${commands}; kdb explain /a/pin; kdb explain --json system:/a/pin; kdb gen typescript /a`);
  expect(output).toContain("shadows default:/a/pin = [secret]");
  expect(output).toContain('"shadowedBy"');
  expect([output.includes("hunter"), await ok("kdb get /a/pin")]).toEqual([false, "hunter3"]);
});

test("gen json-schema states the rules", async () => {
  const { ok } = await specified({
    port: { type: "long", "check/range": "1-65535", default: "80" },
    hosts: { "array/max": "#1" },
    "hosts/#": { "check/validation": "^[a-z]+$" },
    "users/_/role": { type: "enum", "check/enum/#0": "admin", require: "" },
  });
  expect(JSON.parse(await ok("kdb gen json-schema /a")).properties).toEqual({
    port: { type: "integer", minimum: 1, maximum: 65535, default: 80 },
    hosts: { type: "array", maxItems: 2, items: { type: "string", pattern: "^[a-z]+$" } },
    users: {
      type: "object",
      properties: {},
      additionalProperties: {
        type: "object",
        properties: { role: { type: "string", enum: ["admin"] } },
        required: ["role"],
      },
    },
  });
});

test("watch prints each change, warns of a broken file, and ends when it is told to", async () => {
  const { env, paths, write, mount } = await specified({ pin: { secret: "1" } });
  await mount("user:/a", { path: "./a.json" });
  write("a.json", '{ "gone": 1, "port": 1 }');
  const child = spawn(process.execPath, [join(DIST, "kdb.cjs"), "watch", "-v", "user:/a"], { env, cwd: paths.dir });
  onTestFinished(() => child.kill("SIGKILL"));
  const [out, err] = [child.stdout, child.stderr].map((input) => createInterface({ input })[Symbol.asyncIterator]());
  const lines = async (from, count) => {
    const taken = [];
    while (taken.length < count) taken.push((await from.next()).value);
    return taken;
  };
  expect(await lines(err, 1)).toEqual(["Watching user:/a"]);
  write("a.json", '{ "pin": "1234", "port": 2 }');
  expect(await lines(out, 3)).toEqual(["- user:/a/gone", "+ user:/a/pin = [secret]", '~ user:/a/port = "2" (was "1")']);
  write("a.json", "{");
  expect((await lines(err, 2))[1]).toContain("C03100");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
});

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Key } from "@elektra/core";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

const moduleUrl = (path) => JSON.stringify(new URL(`../../../tools/kdb/dist/${path}`, import.meta.url));
const SCRIPT = `import { start } from ${moduleUrl("start.js")};
  import { command } from ${moduleUrl("commands/hub-zeromq.js")};
  start((url) => import(url), () => command);`;

test("kdb hub-zeromq takes its endpoints from an argument and from keys, but not from dir:/, and ends on a signal", async () => {
  const { kdb, env, paths, close } = await scratchDatabase();
  onTestFinished(close);
  const endpoint = (name) => `ipc://${paths.dir}/${name}`;
  const setting = "/sw/elektra/hub-zeromq/#0/current/bind_xpub";
  await kdb.update(setting, (keys) =>
    keys.append(["dir", "user", "system"].map((name) => new Key(`${name}:${setting}`, endpoint(name)))),
  );
  const args = ["--input-type=module", "-e", SCRIPT, "kdb", "hub-zeromq", endpoint("given")];
  const child = spawn(process.execPath, args, { env, cwd: paths.dir, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill());
  const lines = [];
  createInterface({ input: child.stdout }).on("line", (line) => lines.push(line) === 3 && child.kill("SIGINT"));
  expect(await once(child, "close")).toEqual([0, null]);
  expect(lines).toEqual([
    `listening on ${endpoint("given")} (XSUB for zeromqsend)`,
    `listening on ${endpoint("user")} (XPUB for zeromqrecv)`,
    "hub is running",
  ]);
});

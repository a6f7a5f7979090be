import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { Key, KeyName, KeySet } from "@elektra/core";
import { databaseOf } from "@elektra/kdb/internal";
import error from "@elektra/plugin-error";
import zeromqsend from "@elektra/plugin-zeromqsend";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { Subscriber } from "zeromq";

const PATIENT = { connectTimeout: "30000", subscribeTimeout: "30000" };
const run = promisify(execFile);

for (const { name, run } of pluginSuite(zeromqsend, { config: { endpoint: "ipc:///nonexistent" } })) test(name, run);

/** A plain subscriber. By default it subscribes as libelektra's receiver does. */
async function subscriber(topic = "Commit\0") {
  const socket = new Subscriber({ linger: 0 });
  onTestFinished(() => socket.close());
  socket.subscribe(topic);
  await socket.bind("tcp://127.0.0.1:*");
  const messages = [];
  void (async () => {
    for await (const frames of socket) messages.push(frames.map(String));
  })();
  const seen = (names) =>
    expect.poll(() => messages, { timeout: 30_000 }).toEqual(names.map((name) => ["Commit\0", `${name}\0`]));
  return { endpoint: socket.lastEndpoint, seen };
}

async function database(options = {}) {
  const scratch = await scratchDatabase({ plugins: [zeromqsend, error], ...options });
  onTestFinished(() => scratch.close());
  return scratch;
}

async function mounted(config) {
  const scratch = await database();
  await scratch.mount("user:/app", {
    path: "app.ecf",
    plugins: ["zeromqsend", "error"],
    config: { ...PATIENT, ...config },
  });
  return scratch;
}

const add =
  (...names) =>
  (keys) =>
    keys.append(names.map((name) => new Key(name, "1")));

test("a set of several keys sends one message with the mountpoint, and a failed or empty set sends none", async () => {
  const { endpoint, seen } = await subscriber();
  const scratch = await mounted({ endpoint });
  await scratch.mount("user:/last", { path: "last.ecf", plugins: ["zeromqsend"], config: { ...PATIENT, endpoint } });
  const bad = new Key("user:/app/bad", "", { "trigger/error": "C03200" });
  await expect(scratch.kdb.update("user:/app", (keys) => keys.append(bad))).rejects.toMatchObject({ code: "C03200" });
  await scratch.kdb.update("user:/app", add());
  await scratch.kdb.update("user:/app", add("user:/app/a", "user:/app/b"));
  await scratch.kdb.update("user:/last", add("user:/last"));
  await seen(["user:/app", "user:/last"]);
  expect(scratch.warnings).toEqual([]);
});

test.each([
  [["/app"], ["user:/app/a", "system:/app/a"], "/app"],
  [["user:/a\nb/ü"], ["user:/a\nb/ü/c"], "user:/a\nb/ü"],
  [["user:/app/a", "user:/app/b"], ["user:/app/a", "user:/app/b"], "user:/app"],
  [["user:/a", "system:/b"], ["user:/a", "system:/b"], "/"],
])("as a global plugin, a set of %j names what holds all changes", async (parents, names, announced) => {
  const { endpoint, seen } = await subscriber();
  const contract = new KeySet(
    Object.entries({ ...PATIENT, endpoint }).map(
      ([option, value]) => new Key(`system:/elektra/contract/mountglobal/zeromqsend/${option}`, value),
    ),
  );
  const { kdb } = await database({ contract });
  await databaseOf(kdb).update({ parents: parents.map((name) => KeyName.parse(name)) }, add(...names));
  await seen([announced]);
});

test("kdb set delivers before it exits", async () => {
  const { endpoint, seen } = await subscriber();
  const { env, paths } = await mounted({ endpoint });
  const command = join(import.meta.dirname, "../../../tools/kdb/dist/kdb.cjs");
  const { stderr } = await run(process.execPath, [command, "set", "user:/app/a", "1"], { env, cwd: paths.dir });
  expect(stderr).toBe("");
  await seen(["user:/app"]);
});

test("a program that has sent a message ends without closing the database", async () => {
  const { endpoint, seen } = await subscriber();
  const { env } = await mounted({ endpoint });
  const script = `import { Key } from "@elektra/core"; import { Kdb } from "@elektra/kdb";
    await (await Kdb.open()).update("user:/app", (keys) => keys.append(new Key("user:/app/a")));`;
  await run(process.execPath, ["--input-type=module", "-e", script], { env, cwd: import.meta.dirname });
  await seen(["user:/app"]);
});

test("without a hub, the set succeeds with a warning", async () => {
  const { paths } = await database();
  const { kdb, warnings } = await mounted({ endpoint: `ipc://${paths.dir}/absent`, connectTimeout: "20" });
  await kdb.update("user:/app", add("user:/app/a"));
  expect(warnings).toMatchObject([
    { code: "C01100", message: expect.stringContaining("no hub answered within 20 ms") },
  ]);
  expect((await kdb.get("user:/app")).size).toBe(1);
});

test("a subscription to something else is not taken for a receiver", async () => {
  const { endpoint } = await subscriber("Other");
  const { kdb, warnings } = await mounted({ endpoint, subscribeTimeout: "50" });
  await kdb.update("user:/app", add("user:/app/a"));
  expect(warnings).toMatchObject([{ module: "zeromqsend", message: expect.stringContaining("nobody subscribed") }]);
});

test.each([
  [{ endpoint: "127.0.0.1" }, "tcp://HOST:PORT"],
  [{ endpoint: "tcp://127.0.0.1" }, "tcp://HOST:PORT"],
  [{ connectTimeout: "1s" }, "connectTimeout"],
  [{ subscribeTimeout: "0" }, "subscribeTimeout"],
])("refuses to be mounted with %j", async (config, advice) => {
  await expect(mounted(config)).rejects.toMatchObject({ code: "C01200", message: expect.stringContaining(advice) });
});

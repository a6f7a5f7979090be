import { Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import zeromqrecv from "@elektra/plugin-zeromqrecv";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { XPublisher } from "zeromq";

const WAIT = { timeout: 30_000 };

for (const { name, run } of pluginSuite(zeromqrecv, { config: { endpoint: "ipc:///nonexistent" } })) test(name, run);

/** A mountpoint whose source gives no sign of a change, so that only a notification can wake its watch. */
async function watched(endpoint) {
  const source = { value: "0" };
  const silent = definePlugin({
    name: "silent",
    description: "Serves one key from memory",
    placements: ["getresolver", "getstorage"],
    get: (keys, { phase, parent }) => void (phase === "storage" && keys.append(new Key(parent, source.value))),
  });
  const scratch = await scratchDatabase({ plugins: [zeromqrecv, silent] });
  onTestFinished(() => scratch.close());
  await scratch.mount("user:/app", { path: "app", resolver: "silent", plugins: ["zeromqrecv"], config: { endpoint } });
  let seen;
  const stop = await scratch.kdb.watch("user:/app", ({ keys }) => void (seen = keys.at(0).text));
  const sees = (value) => expect.poll(() => seen, WAIT).toBe(value);
  return { source, sees, stop, warnings: scratch.warnings };
}

async function publisher(endpoint = "tcp://127.0.0.1:*") {
  const socket = new XPublisher({ linger: 0 });
  onTestFinished(() => socket.close());
  await socket.bind(endpoint);
  return socket;
}

test("a message wakes the watch, with libelektra's NULs or without, and stopping unsubscribes", async () => {
  const hub = await publisher();
  const { source, sees, stop } = await watched(hub.lastEndpoint);
  await hub.receive();
  for (const [index, frames] of [["Commit\0", "user:/app\0"], ["Commit", "/"], ["Commit\0"]].entries()) {
    source.value = `value ${index}`;
    await hub.send(frames);
    await sees(source.value);
  }
  await stop();
  expect(String(await hub.receive())).toBe("\0Commit");
});

test("warns of an outage, reconnects, and reads what it has missed", async () => {
  const hub = await publisher();
  const endpoint = hub.lastEndpoint;
  const { source, sees, warnings } = await watched(endpoint);
  await hub.receive();
  warnings.length = 0;
  hub.close();
  await expect
    .poll(() => warnings, WAIT)
    .toMatchObject([{ code: "C01100", message: expect.stringContaining(endpoint) }]);
  source.value = "missed";
  await publisher(endpoint);
  await sees("missed");
  expect(warnings).toHaveLength(1);
});

test.each(["", "127.0.0.1:1", "tcp://127.0.0.1"])("refuses to be mounted with the endpoint %j", async (endpoint) => {
  await expect(watched(endpoint)).rejects.toMatchObject({ code: "C01200" });
});

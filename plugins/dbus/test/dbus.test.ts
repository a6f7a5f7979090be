import { once } from "node:events";
import { createServer } from "node:net";
import { Key } from "@elektra/core";
import dbus from "@elektra/plugin-dbus";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

const OFF = { "address/session": "", "address/system": "" };

for (const { name, run } of pluginSuite(dbus, { config: OFF })) test(name, run);

async function setUp(config) {
  const scratch = await scratchDatabase({ plugins: [dbus] });
  onTestFinished(() => scratch.close());
  const socket = `${scratch.paths.dir}/bus`;
  await scratch.mount("user:/app", {
    path: "app.ecf",
    plugins: ["dbus"],
    config: { ...OFF, "address/session": `unix:path=${socket}`, ...config },
  });
  return {
    ...scratch,
    socket,
    set: () => scratch.kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/a"))),
  };
}

test.each([
  ["is not there", undefined, "ENOENT"],
  ["hangs up", (socket) => socket.once("data", () => socket.end()), "session bus"],
  ["turns us away", (socket) => socket.write("REJECTED EXTERNAL\r\n"), "REJECTED"],
  ["stays silent", () => undefined, "within 2 seconds"],
])("a bus that %s is a warning, and the change is stored", async (_, onConnection, text) => {
  const { kdb, socket, set, warnings } = await setUp();
  if (onConnection) {
    const server = createServer((client) => onConnection(client.on("error", () => undefined).resume()));
    await once(server.listen(socket), "listening");
    onTestFinished(() => void server.close());
  }
  await set();
  expect(warnings).toMatchObject([{ code: "C01100", module: "dbus", message: expect.stringContaining(text) }]);
  expect((await kdb.get("user:/app")).size).toBe(1);
});

test("an empty address turns a bus off", async () => {
  const { set, warnings } = await setUp(OFF);
  await set();
  expect(warnings).toEqual([]);
});

test.each([{ "address/session": "unixexec:path=/nonexistent" }, { "address/system": "/bus" }, { announce: "twice" }])(
  "refuses to be mounted with %j",
  async (config) => {
    await expect(setUp(config)).rejects.toMatchObject({ code: "C01200", module: "dbus" });
  },
);

import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import zeromqsend from "@elektra/plugin-zeromqsend";
import { startHub } from "@elektra/plugin-zeromqsend/internal";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { Subscriber } from "zeromq";

const ANY = "tcp://127.0.0.1:*";

async function setUp() {
  const hub = await startHub(ANY, ANY);
  const scratch = await scratchDatabase({ plugins: [zeromqsend] });
  onTestFinished(async () => {
    hub.stop();
    await Promise.all([hub.finished, scratch.close()]);
  });
  const config = { endpoint: hub.xsub, connectTimeout: "30000", subscribeTimeout: "30000" };
  await scratch.mount("user:/app", { path: "app.ecf", plugins: ["zeromqsend"], config });
  const set = (name) => scratch.kdb.update("user:/app", (keys) => keys.append(new Key(`user:/app/${name}`)));
  return { ...scratch, hub, set };
}

test("every receiver gets every message", async () => {
  const { hub, set } = await setUp();
  const receivers = [new Subscriber({ linger: 0 }), new Subscriber({ linger: 0 })];
  for (const socket of receivers) {
    onTestFinished(() => socket.close());
    socket.subscribe("Commit\0");
    const connected = new Promise((resolve) => socket.events.on("handshake", resolve));
    socket.connect(hub.xpub);
    await connected;
  }
  await Promise.all(["a", "b", "c"].map(set));
  for (const socket of [...receivers, ...receivers, ...receivers])
    expect((await socket.receive()).map(String)).toEqual(["Commit\0", "user:/app\0"]);
});

test("a sender does not warn while there is no receiver", async () => {
  const { set, warnings } = await setUp();
  await set("a");
  expect(warnings).toEqual([]);
});

test("says which endpoint is taken", async () => {
  const { hub } = await setUp();
  await expect(startHub(ANY, hub.xpub)).rejects.toThrow(`Could not listen on ${hub.xpub}: Address already in use`);
});

test("does not replace a file by its socket", async () => {
  const file = `${(await setUp()).paths.dir}/notes`;
  writeFileSync(file, "mine");
  await expect(startHub(`ipc://${file}`, ANY)).rejects.toThrow("a file has this path");
  expect(readFileSync(file, "utf8")).toBe("mine");
});

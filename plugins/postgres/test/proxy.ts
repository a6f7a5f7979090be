import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

const ignore = () => undefined;

/** A loopback proxy in front of a test's own server, which can cut and stall the connections through it. */
export async function startProxy(port) {
  const links = new Set();
  let trap;
  let held;

  const server = createServer({ noDelay: true }, (client) => {
    if (proxy.isDown) return void client.on("error", ignore).destroy();
    const upstream = connect({ port, host: "127.0.0.1", noDelay: true });
    const link = { client, upstream, isSilent: proxy.isSilent, isDetached: false };
    links.add(link);
    client.on("error", ignore).on("close", () => link.isDetached || link.isSilent || upstream.end());
    upstream.on("error", ignore).on("close", () => link.isSilent || client.destroy());
    upstream.on("data", (chunk) => {
      proxy.received += chunk.length;
      if (held) held.push(() => client.write(chunk));
      else if (!link.isSilent && !link.isDetached) client.write(chunk);
    });
    client.on("data", (chunk) => {
      proxy.sent += chunk.length;
      if (link.isSilent) return;
      if (!trap?.test(chunk.toString("latin1"))) return void upstream.write(chunk);
      const { spring } = trap;
      trap = undefined;
      link.isDetached = true;
      spring({
        /** Hands the request to the server, and waits until that has answered or hung up. */
        async deliver() {
          if (upstream.destroyed) return;
          upstream.write(chunk);
          await new Promise((resolve) => upstream.once("data", resolve).once("close", resolve));
        },
        cutClient: () => client.destroy(),
        cutServer: () => upstream.destroy(),
      });
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  const proxy = {
    port: server.address().port,
    /** New connections are cut at once. */
    isDown: false,
    /** New connections carry nothing. */
    isSilent: false,
    sent: 0,
    received: 0,
    /** Holds back the next request that passes `test`. */
    intercept: (test) => new Promise((spring) => (trap = { test, spring })),
    /** Holds back what the server sends. Returns the function that lets it through, piece by piece. */
    holdAnswers() {
      held = [];
      return async () => {
        while (held.length > 0) await sleep(50, held.shift()());
        held = undefined;
      };
    },
    /** The connections so far carry nothing more, and are not closed either. */
    silence() {
      for (const link of links) link.isSilent = true;
    },
    cut() {
      for (const { client, upstream } of links) for (const socket of [client, upstream]) socket.destroy();
      links.clear();
    },
  };
  onTestFinished(() => {
    proxy.cut();
    server.close();
  });
  return proxy;
}

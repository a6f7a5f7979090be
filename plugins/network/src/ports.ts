import { once } from "node:events";
import { createServer } from "node:net";
import { ErrorCode, type Key } from "@elektra/core";
import { type CheckContext, defineCheck, type Plugin } from "@elektra/core/plugin";
import { failureOf, LIMIT_SECONDS } from "./deadline.js";
import { readServices, SERVICES_FILE } from "./services.js";

export interface PortState {
  /** Read when the first name is met. */
  services?: ReadonlyMap<string, number>;
}

const LAST_PORT = 65535;

function portOf({ text }: Key, { state, mismatch }: CheckContext<PortState>): number {
  const port = /^\d+$/.test(text) ? Number(text) : (state.services ??= readServices()).get(text);
  if (port !== undefined && port <= LAST_PORT) return port;
  return mismatch(`must be a port from 0 to ${LAST_PORT}, or the name of a service in ${SERVICES_FILE}`);
}

async function listenBriefly(port: number): Promise<void> {
  const server = createServer((socket) => socket.destroy()).unref();
  // In a cluster's worker, a listener that is not exclusive would share the port with those that have it.
  await once(server.listen({ port, host: "127.0.0.1", exclusive: true }), "listening");
  await once(server.close(), "close");
}

export const portForm: Plugin = defineCheck<PortState>({
  name: "network",
  description: "Checks ports",
  metadata: ["check/port"],
  check(key, context) {
    portOf(key, context);
  },
});

export const portProbe: Plugin = defineCheck<PortState>({
  name: "network",
  description: "Checks that ports are free",
  metadata: ["check/port/listen"],
  async check(key, context) {
    const { mismatch } = context;
    const failure = await failureOf(listenBriefly(portOf(key, context)));
    if (failure === "late") mismatch(`listening on it took more than ${LIMIT_SECONDS} seconds`, ErrorCode.Resource);
    if (failure === "EADDRINUSE") mismatch("that port is already in use");
    if (failure !== undefined) mismatch(`must be a port that this user can listen on, and trying gave ${failure}`);
  },
});

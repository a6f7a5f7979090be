import { lstatSync } from "node:fs";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { Socket, XPublisher, XSubscriber } from "zeromq";
import { loadZeromq } from "./library.js";

/** A hub that is running. */
export interface Hub {
  /** Where senders connect. A port that was given as `*` is filled in. */
  readonly xsub: string;
  /** Where receivers connect. */
  readonly xpub: string;
  /** Settles when the hub has stopped. */
  readonly finished: Promise<unknown>;
  readonly stop: () => void;
}

const MAX_FRAME_BYTES = 1 << 20;
const SUBSCRIBE_TO_ALL = Uint8Array.of(1);

async function bind(socket: Socket, endpoint: string): Promise<string> {
  try {
    // ZeroMQ deletes whatever has the path of its socket.
    const existing = endpoint.startsWith("ipc://") && lstatSync(endpoint.slice(6), { throwIfNoEntry: false });
    if (existing && !existing.isSocket()) throw new Error("a file has this path");
    socket.ipv6 = endpoint.includes("[");
    await socket.bind(endpoint);
    return socket.lastEndpoint ?? endpoint;
  } catch (cause) {
    const reason = `Could not listen on ${endpoint}: ${(cause as Error).message}. Choose a free tcp://ADDRESS:PORT or ipc://PATH`;
    throw new ElektraError(ErrorCode.Resource, reason, { module: "zeromqsend", cause });
  }
}

async function forward(inbound: XSubscriber, outbound: XPublisher): Promise<void> {
  for await (const frames of inbound) if (!outbound.closed) await outbound.send(frames);
}

/** The socket filters by its subscriptions itself, but also queues them until they are read. */
async function discardSubscriptions(outbound: XPublisher): Promise<void> {
  const subscriptions = outbound[Symbol.asyncIterator]();
  while (!(await subscriptions.next()).done);
}

/** Passes each message of any sender on to all receivers. */
export async function startHub(xsub: string, xpub: string): Promise<Hub> {
  const { XPublisher, XSubscriber } = await loadZeromq();
  const options = { linger: 0, maxMessageSize: MAX_FRAME_BYTES };
  const inbound = new XSubscriber(options);
  const outbound = new XPublisher(options);
  const stop = (): void => {
    inbound.close();
    outbound.close();
  };
  try {
    // Senders wait for a subscription, and should neither wait nor warn while no receiver runs.
    await inbound.send(SUBSCRIBE_TO_ALL);
    return {
      xsub: await bind(inbound, xsub),
      xpub: await bind(outbound, xpub),
      finished: Promise.all([forward(inbound, outbound), discardSubscriptions(outbound)]),
      stop,
    };
  } catch (error) {
    stop();
    throw error;
  }
}

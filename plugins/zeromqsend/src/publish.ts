import { ElektraError, ErrorCode } from "@elektra/core";
import type { XPublisher } from "zeromq";
import { loadZeromq } from "./library.js";

/** Where messages go, and how many milliseconds each step may take. */
export interface Route {
  readonly endpoint: string;
  readonly connectTimeout: number;
  readonly subscribeTimeout: number;
}

const SUBSCRIBE = 1;
const FLUSH_MS = 1000;

async function within(limit: number, step: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<false>((resolve) => (timer = setTimeout(resolve, limit, false)));
  try {
    return await Promise.race([step.then(() => true), late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Waits for a subscription that covers the topic. ZeroMQ drops whatever is sent before that. */
async function subscription(socket: XPublisher, topic: string): Promise<void> {
  for await (const [frame] of socket) {
    if (frame?.[0] === SUBSCRIBE && topic.startsWith(frame.subarray(1).toString())) return;
  }
}

/**
 * Sends one message over a connection of its own, and returns when the system has all of its bytes. So the process may
 * exit at once, and nothing stays open between commits.
 */
export async function publish(frames: [topic: string, body: string], route: Route): Promise<void> {
  const { endpoint, connectTimeout, subscribeTimeout } = route;
  const socket = new (await loadZeromq()).XPublisher({ linger: 0, ipv6: endpoint.includes("[") });
  const connected = new Promise((resolve) => socket.events.on("handshake", resolve));
  // Closing only starts the flush. This event follows it.
  const flushed = new Promise((resolve) => socket.events.on("end", resolve));
  try {
    socket.connect(endpoint);
    if (!(await within(connectTimeout, connected)))
      throw new Error(`no hub answered within ${connectTimeout} ms. Start kdb hub-zeromq, or correct the endpoint`);
    if (!(await within(subscribeTimeout, subscription(socket, frames[0]))))
      throw new Error(`nobody subscribed within ${subscribeTimeout} ms. Start a receiver, or raise subscribeTimeout`);
    socket.linger = FLUSH_MS;
    await socket.send(frames);
  } catch (cause) {
    const reason = `The change is stored, but was not announced at ${endpoint}: ${(cause as Error).message}`;
    throw new ElektraError(ErrorCode.Resource, reason, { module: "zeromqsend", cause });
  } finally {
    socket.close();
    // The lookup of a host's name can hold up ZeroMQ's thread for longer.
    await within(FLUSH_MS, flushed);
  }
}

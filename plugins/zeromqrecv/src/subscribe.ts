import { ElektraError, ErrorCode } from "@elektra/core";
import type { Subscriber } from "zeromq";

const PATIENCE_MS = 1000;

const OPTIONS = {
  linger: 0,
  maxMessageSize: 1 << 20,
  reconnectInterval: 100,
  reconnectMaxInterval: 2000,
  // A hub whose machine is gone never closes the connection.
  heartbeatInterval: 5000,
  heartbeatTimeout: 10_000,
};

async function relay(socket: Subscriber, notify: () => void): Promise<void> {
  const messages = socket[Symbol.asyncIterator]();
  while (!(await messages.next()).done) notify();
}

/** Calls `notify` for each message, and whenever a connection is made, because what came before it is lost. */
export async function subscribe(
  endpoint: string,
  notify: () => void,
  warn: (warning: ElektraError) => void,
): Promise<() => void> {
  const { Subscriber } = await import("zeromq").catch((cause: unknown) => {
    const reason = `The package zeromq does not load: ${(cause as Error).message}. Install it again on this machine`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "zeromqrecv", cause });
  });
  const socket = new Subscriber({ ...OPTIONS, ipv6: endpoint.includes("[") });
  const failure = (reason: string): ElektraError =>
    new ElektraError(ErrorCode.Resource, `No notifications arrive from ${endpoint}: ${reason}`, {
      module: "zeromqrecv",
    });

  // Set from the start of an outage to its end, so that each gives one warning.
  let outage: NodeJS.Timeout | undefined;
  const awaitHub = (): void => {
    if (socket.closed) return;
    outage ??= setTimeout(() => {
      warn(failure("no hub answers. Start kdb hub-zeromq, or correct the endpoint; the watch keeps trying"));
    }, PATIENCE_MS);
  };
  const stop = (): void => {
    clearTimeout(outage);
    socket.close();
  };
  socket.events.on("disconnect", awaitHub);
  socket.events.on("handshake", () => {
    clearTimeout(outage);
    outage = undefined;
    if (!socket.closed) notify();
  });

  try {
    socket.subscribe("Commit");
    socket.connect(endpoint);
  } catch (error) {
    stop();
    throw failure(`${(error as Error).message}. Correct the endpoint`);
  }
  awaitHub();
  relay(socket, notify).catch((error: unknown) => {
    warn(failure((error as Error).message));
  });
  return stop;
}

import { Socket } from "node:net";

/** What the library has, but does not declare. */
interface Library {
  createConnection(options: { stream: Socket; authMethods: string[] }): NodeJS.EventEmitter & {
    message(message: object): void;
  };
}

interface Listener {
  /** A signal came, or a connection was made and those before it are lost. */
  readonly notify: () => void;
  /** Called once for each outage. */
  readonly fail: (reason: string) => void;
}

const TYPE = { call: 1, reply: 2, error: 3, signal: 4 };
const DAEMON = {
  destination: "org.freedesktop.DBus",
  path: "/org/freedesktop/DBus",
  interface: "org.freedesktop.DBus",
};
const RULE = "type='signal',interface='org.libelektra',path='/org/libelektra/configuration'";
const HELLO = { ...DAEMON, type: TYPE.call, serial: 1, member: "Hello" };
const ADD_MATCH = { ...DAEMON, type: TYPE.call, serial: 2, member: "AddMatch", signature: "s", body: [RULE] };
const SILENCE_MS = 2000;
const PAUSE_MS = { first: 50, longest: 2000 };

/** The library parses in the socket's events, and throws for types that it lacks. Any user can send such a signal. */
class GuardedSocket extends Socket {
  override emit(event: string, ...args: unknown[]): boolean {
    try {
      return super.emit(event, ...args);
    } catch (error) {
      if (event !== "readable") throw error;
      this.destroy(error as Error);
      return true;
    }
  }
}

/** Listens for Elektra's signals on one bus, and connects again after each failure, until it is stopped. */
export async function listen(path: string, { notify, fail }: Listener): Promise<() => void> {
  const library = (await import("@homebridge/dbus-native")).default as unknown as Library;
  let stream: Socket;
  let retry: NodeJS.Timeout | undefined;
  let failures = 0;
  let isStopped = false;

  const receive = (message: { type: number; replySerial?: number; interface?: string; errorName?: string }): void => {
    if (message.type === TYPE.error) stream.destroy(new Error(`it answered ${String(message.errorName)}`));
    else if (message.type === TYPE.signal && message.interface === "org.libelektra") notify();
    else if (message.type === TYPE.reply && message.replySerial === ADD_MATCH.serial) {
      stream.setTimeout(0);
      failures = 0;
      notify();
    }
  };

  const connect = (): void => {
    let reason = "it closed the connection";
    stream = new GuardedSocket().connect({ path }).setTimeout(SILENCE_MS).unref();
    stream.on("timeout", () => stream.destroy(new Error(`it did not answer within ${SILENCE_MS / 1000} seconds`)));
    stream.on("close", () => {
      if (isStopped) return;
      retry = setTimeout(connect, Math.min(PAUSE_MS.first * 2 ** failures, PAUSE_MS.longest)).unref();
      if (failures++ === 0) fail(reason);
    });
    const connection = library.createConnection({ stream, authMethods: ["EXTERNAL"] });
    connection.on("message", receive).on("error", ({ message }: Error) => {
      reason = message;
      stream.destroy();
    });
    connection.message(HELLO);
    connection.message(ADD_MATCH);
  };

  connect();
  return () => {
    isStopped = true;
    clearTimeout(retry);
    stream.destroy();
  };
}

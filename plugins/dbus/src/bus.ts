import { Socket } from "node:net";

interface Message {
  readonly type: number;
  readonly serial: number;
  readonly replySerial?: number;
  readonly destination?: string;
  readonly path?: string;
  readonly interface?: string;
  readonly member?: string;
  readonly errorName?: string;
  readonly signature?: string;
  readonly body?: readonly unknown[];
}

/** What the library has, but does not declare. */
interface Library {
  createConnection(options: { stream: Socket; authMethods: string[] }): NodeJS.EventEmitter & {
    message(message: Message): void;
  };
}

export interface Signal {
  readonly member: string;
  readonly name: string;
}

const TYPE = { call: 1, reply: 2, error: 3, signal: 4 };
const DAEMON = {
  destination: "org.freedesktop.DBus",
  path: "/org/freedesktop/DBus",
  interface: "org.freedesktop.DBus",
};
const ELEKTRA = { path: "/org/libelektra/configuration", interface: "org.libelektra" };
const SILENCE_MS = 2000;

/** Sends signals over a connection of their own, and returns when the bus has passed them on. */
export async function sendSignals(path: string, signals: readonly Signal[]): Promise<void> {
  const library = (await import("@homebridge/dbus-native")).default as unknown as Library;
  const messages = [
    { ...DAEMON, type: TYPE.call, member: "Hello" },
    ...signals.map(({ member, name }) => ({ ...ELEKTRA, type: TYPE.signal, member, signature: "s", body: [name] })),
    // Signals get no answer. But the bus works in order, so the answer to a later call vouches for them.
    { ...DAEMON, type: TYPE.call, member: "GetId" },
  ];
  const stream = new Socket().connect({ path }).setTimeout(SILENCE_MS);
  try {
    await new Promise<void>((resolve, reject) => {
      stream.on("timeout", () => stream.destroy(new Error(`it did not answer within ${SILENCE_MS / 1000} seconds`)));
      stream.on("close", () => {
        reject(new Error("it closed the connection"));
      });
      const connection = library.createConnection({ stream, authMethods: ["EXTERNAL"] });
      connection.on("error", reject).on("message", ({ type, replySerial, errorName }: Message) => {
        if (type === TYPE.error) reject(new Error(`it answered ${String(errorName)}`));
        if (type === TYPE.reply && replySerial === messages.length) resolve();
      });
      for (const [index, message] of messages.entries()) connection.message({ ...message, serial: index + 1 });
    });
  } finally {
    stream.destroy();
  }
}

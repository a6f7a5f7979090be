import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { RequestOptions } from "node:https";
import { MAX_FILE_BYTES } from "@elektra/core/format";

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Only that of a download which succeeded is read. */
  readonly body: Uint8Array | undefined;
}

/** A request that got no usable answer. The message is a phrase that ends with advice. */
export class NoAnswer extends Error {
  /** Whether the server may have received the request. */
  readonly mayHaveArrived: boolean;

  constructor(message: string, mayHaveArrived: boolean, cause?: unknown) {
    super(message, { cause });
    this.mayHaveArrived = mayHaveArrived;
  }
}

const TOO_LARGE = "the file is larger than 256 MiB. Split it";

const EXPLANATIONS: readonly [code: RegExp, explanation: string][] = [
  [/^ABORT_ERR$/, "the server did not answer in time. Check it, or raise the option timeout"],
  [/^ECONNREFUSED$/, "the connection was refused. Check that the server runs, and the port"],
  [/^(?:ENOTFOUND|EAI_AGAIN)$/, "the host was not found. Check its name"],
  [/^(?:ECONNRESET|EPIPE)$/, "the connection broke before the answer was complete. Try again"],
  [/ALTNAME/, "the server's certificate is for another host. Use a name that it lists"],
  [/^UNABLE_TO_|SELF_SIGNED/, "the server's certificate is not trusted. Name its CA's file in the option tls/ca"],
  [/^(?:EPROTO|ERR_O?SSL_)/, "TLS failed. Check https:// against http://, and the options tls/cert and tls/key"],
];

async function readBody(response: IncomingMessage): Promise<Uint8Array> {
  const { "content-length": length = "0", "content-encoding": encoding = "identity" } = response.headers;
  if (Number(length) > MAX_FILE_BYTES) throw new Error(TOO_LARGE);
  if (encoding.toLowerCase() !== "identity")
    throw new Error("the server compressed the file without being asked to. Serve it as it is");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_FILE_BYTES) throw new Error(TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

/**
 * One request and its answer, over a connection of their own. A connection that is kept open may have died meanwhile,
 * and an upload over it would be in doubt for no reason.
 */
export async function exchange(url: URL, options: RequestOptions, body: Uint8Array | undefined): Promise<Answer> {
  const isSecure = url.protocol === "https:";
  const { request } = isSecure ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");
  let isConnected = false;
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url, { ...options, agent: false }, resolve)
        .on("socket", (socket) => socket.once(isSecure ? "secureConnect" : "connect", () => (isConnected = true)))
        .on("error", reject)
        .on("close", () => {
          // As after an answer that switches protocols, which gives neither a response nor an error.
          reject(new Error("the server closed the connection without an answer. Check the URL"));
        })
        .end(body);
    });
    try {
      const { statusCode: status = 0, headers } = response;
      return {
        status,
        headers,
        body: options.method === "GET" && status === 200 ? await readBody(response) : undefined,
      };
    } finally {
      response.destroy();
    }
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    const known = EXPLANATIONS.find(([pattern]) => pattern.test(options.signal?.aborted ? "ABORT_ERR" : code));
    throw new NoAnswer(known?.[1] ?? (message || code), isConnected, cause);
  }
}

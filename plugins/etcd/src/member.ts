import { Agent, type ClientRequest, type IncomingMessage, request as plainRequest } from "node:http";
import type { Definition, Endpoint } from "./definition.js";

/** Why a member gave no result. */
export class Refusal extends Error {
  /**
   * `unreached`: it never got the request. `lost`: it may have, but no answer came. `busy`: the cluster cannot serve
   * now, and may yet carry the request out. `token`: the login has expired. `final`: it will not do this.
   */
  readonly kind: "unreached" | "lost" | "busy" | "token" | "final";

  constructor(kind: Refusal["kind"], message: string) {
    super(message);
    this.kind = kind;
  }
}

/** gRPC's Canceled, Unknown, DeadlineExceeded and Unavailable. */
const PASSING_CODES = [1, 2, 4, 14];

function refusalOf(status: number | undefined, body: string): Refusal {
  const { code = 0, message } = (parseJson(body) ?? {}) as { code?: number; message?: unknown };
  if (typeof message === "string") {
    if (/invalid auth token|revision (?:in header|of auth store) is old/.test(message))
      return new Refusal("token", message);
    return new Refusal(
      PASSING_CODES.includes(code) || message.includes("too many requests") ? "busy" : "final",
      message,
    );
  }
  if (body.startsWith("CommonName of client"))
    return new Refusal("final", "a client certificate must have no common name while users are enabled");
  if (body.includes("HTTP request to an HTTPS server")) return new Refusal("unreached", "it expects TLS");
  // A proxy may answer like this after it has passed the request on.
  return new Refusal("lost", `HTTP status ${status ?? 0} is not an answer of etcd's JSON gateway`);
}

/** OpenSSL's messages go on with its source files, and a failure of several addresses has none. */
function describe({ message, code = "" }: NodeJS.ErrnoException): string {
  return / routines:\w*:([^:]+)/.exec(message)?.[1] ?? (message || code);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The JSON gateway of one member. Connections that are idle do not keep the process alive. */
export class Member {
  readonly address: string;
  token: string | undefined;
  readonly #endpoint: Endpoint;
  readonly #definition: Definition;
  #agent: Agent | undefined;

  constructor(endpoint: Endpoint, definition: Definition) {
    this.address = endpoint.address;
    this.#endpoint = endpoint;
    this.#definition = definition;
  }

  async call(path: string, body: object): Promise<unknown> {
    let text = "";
    await this.#exchange(path, body, (chunk) => {
      text += chunk;
    });
    const answer = parseJson(text);
    if (typeof answer === "object" && answer !== null && "header" in answer) return answer;
    throw new Refusal("lost", "the answer is not one of etcd's JSON gateway");
  }

  /** Hands over each message until the stream ends or `signal` aborts. Only the first has a time limit. */
  stream(path: string, body: object, signal: AbortSignal, onMessage: (message: unknown) => void): Promise<void> {
    let rest = "";
    const onChunk = (chunk: string): void => {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) onMessage(parseJson(line));
    };
    return this.#exchange(path, body, onChunk, signal);
  }

  close(): void {
    this.#agent?.destroy();
  }

  #exchange(path: string, body: object, onChunk: (chunk: string) => void, signal?: AbortSignal): Promise<void> {
    const { timeout, tls } = this.#definition;
    const request = this.#request(path, signal);
    let isConnected = false;
    const timer = setTimeout(() => request.destroy(new Error(`no answer in ${timeout / 1000} s`)), timeout);
    return new Promise<void>((resolve, reject) => {
      const fail = (error: Error): void => {
        if (signal?.aborted) resolve();
        else reject(new Refusal(isConnected ? "lost" : "unreached", describe(error)));
      };
      request.on("error", fail).on("socket", (socket) => {
        isConnected = request.reusedSocket;
        if (!isConnected) socket.once(tls ? "secureConnect" : "connect", () => (isConnected = true));
      });
      request.on("response", (response: IncomingMessage) => {
        const isResult = response.statusCode === 200;
        let complaint = "";
        if (signal && isResult) clearTimeout(timer);
        response.setEncoding("utf8").on("error", fail);
        response.on("data", isResult ? onChunk : (chunk: string) => (complaint += chunk));
        response.on("end", () => {
          if (isResult) resolve();
          else reject(refusalOf(response.statusCode, complaint));
        });
      });
      request.end(JSON.stringify(body));
    }).finally(() => {
      clearTimeout(timer);
    });
  }

  #request(path: string, signal: AbortSignal | undefined): ClientRequest {
    const { tls } = this.#definition;
    const https = tls && process.getBuiltinModule("node:https");
    const agent = (this.#agent ??= new (https?.Agent ?? Agent)({ keepAlive: true }));
    const headers = {
      "Content-Type": "application/json",
      // A member that is cut off from its cluster then refuses at once, and ends its watches.
      "Grpc-Metadata-Hasleader": "true",
      ...(this.token && { Authorization: this.token }),
    };
    const { host, port } = this.#endpoint;
    const options = { host, port, path: `/v3/${path}`, method: "POST", agent, headers, signal, ...tls?.() };
    try {
      return (https?.request ?? plainRequest)(options);
    } catch (error) {
      throw new Refusal("unreached", `a certificate or its key is not usable: ${describe(error as Error)}`);
    }
  }
}

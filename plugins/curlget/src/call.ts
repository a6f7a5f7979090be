import { readCredentials } from "./credentials.js";
import { type Answer, exchange, NoAnswer } from "./exchange.js";
import type { Settings } from "./settings.js";

export interface Call {
  readonly method: "GET" | "PUT" | "POST" | "DELETE";
  readonly url: URL;
  /** The headers for each URL that a redirect leads to. */
  readonly headers: (url: URL) => Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
}

const MAX_REDIRECTS = 5;

/** Where a redirect leads. Its address is never shown, because it may be signed. */
function redirectOf({ status, headers: { location } }: Answer, method: string, from: URL): URL | undefined {
  const statuses = method === "GET" ? [301, 302, 303, 307, 308] : [307, 308];
  if (!statuses.includes(status) || location === undefined) return undefined;
  const refuse = (where: string): never => {
    throw new NoAnswer(`the server redirects ${where}. Mount the address that has the file`, false);
  };
  const to = URL.canParse(location, from.href) ? new URL(location, from) : refuse("to an invalid address");
  if (to.protocol !== "https:" && to.protocol !== from.protocol)
    refuse(to.protocol === "http:" ? "from HTTPS to HTTP" : "to an address that is not HTTP");
  if (to.username !== "" || to.password !== "") refuse("to an address with credentials");
  if (method !== "GET" && to.origin !== from.origin) refuse("the upload to another origin");
  return to;
}

/** Makes a request and follows its redirects, all within one time limit. */
export async function call({ method, url, headers, body }: Call, settings: Settings): Promise<Answer & { url: URL }> {
  const signal = AbortSignal.timeout(settings.timeout);
  const ca = settings.options.file("tls/ca")?.();
  const { authorization, certificate } = readCredentials(settings);
  let isTrusted = true;
  for (let hop = 0, current = url; hop <= MAX_REDIRECTS; hop++) {
    // Also on the way back, because another origin has chosen that address.
    isTrusted &&= current.origin === url.origin;
    const allHeaders = {
      "user-agent": "elektra",
      "accept-encoding": "identity",
      "cache-control": "no-cache",
      ...headers(current),
      ...(isTrusted && authorization !== undefined && { authorization }),
    };
    const options = { method, signal, ca, headers: allHeaders, ...(isTrusted && certificate) };
    const answer = await exchange(current, options, body);
    const next = redirectOf(answer, method, current);
    if (!next) return { ...answer, url: current };
    current = next;
  }
  throw new NoAnswer(
    `the server redirects more than ${MAX_REDIRECTS} times. Mount the address that has the file`,
    false,
  );
}

/** A phrase for an answer that was not hoped for. The server's own words are left out: they may quote the request. */
export function describeStatus(status: number): string {
  const advice =
    status === 401 || status === 403
      ? "Check the options user and password/env, password/file, token/env or token/file"
      : status === 405 || status === 501
        ? "Allow this method on the server, or mount the file read-only with http_backend"
        : "Check the URL and the server's log";
  const name = process.getBuiltinModule("node:http").STATUS_CODES[status];
  return `the server answered ${name === undefined ? status : `${status} ${name}`}. ${advice}`;
}

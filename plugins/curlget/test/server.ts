import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * A file server on loopback with conditional requests, for the length of a test.
 * `intercept(request, response, serve)` may take a request over; `serve()` applies it and returns the answer unsent.
 */
export async function fileServer({ tls, etag = (version) => `"${version}"`, ignoresConditions = false } = {}) {
  const files = new Map();
  let versions = 0;
  const put = (path, content, extra = {}) =>
    files.set(path, { content: Buffer.from(content), etag: etag(++versions), ...extra });

  function serve({ method, url, headers }, body) {
    const file = files.get(url);
    if (method === "GET") {
      if (!file) return [404];
      const validators = { ...(file.etag && { etag: file.etag }), ...file.headers };
      const isSame = file.etag
        ? headers["if-none-match"] === file.etag
        : Date.parse(headers["if-modified-since"]) >= Date.parse(validators["last-modified"]);
      return isSame ? [304, validators] : [200, validators, file.content];
    }
    const match = headers["if-match"];
    const isOutdated =
      (match && (match !== file?.etag || match.startsWith("W/"))) || (headers["if-none-match"] && file);
    if (isOutdated && !ignoresConditions) return [412];
    if (method === "DELETE") files.delete(url);
    else put(url, body);
    return [204];
  }

  const listener = async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const entry = { method: request.method, url: request.url, headers: request.headers, body };
    self.requests.push(entry);
    if (await self.intercept?.(entry, response, () => serve(request, body))) return;
    const [status, headers, content] = serve(request, body);
    entry.status = status;
    response.writeHead(status, headers).end(content);
  };
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const self = {
    origin: `${tls ? "https" : "http"}://127.0.0.1:${port}`,
    requests: [],
    intercept: undefined,
    put,
    text: (path) => files.get(path)?.content.toString(),
    uploads: () => self.requests.filter(({ method }) => method !== "GET"),
    stop: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
    start: () => once(server.listen(port, "127.0.0.1"), "listening"),
  };
  onTestFinished(self.stop);
  return self;
}

/** An interception that redirects one path. */
export const redirect =
  (path, location, status = 302) =>
  ({ url }, response) =>
    url === path && response.writeHead(status, { location }).end();

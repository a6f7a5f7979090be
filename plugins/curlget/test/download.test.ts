import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { Key } from "@elektra/core";
import { expect, onTestFinished, test, vi } from "vitest";
import { document, mounted } from "./mounted.js";
import { fileServer, redirect } from "./server.js";

const LONG_AGO = "Sat, 01 Jan 2000 00:00:00 GMT";
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });

async function serving(options) {
  const server = await fileServer(options);
  server.put("/app.json", document("1"));
  return server;
}

function setVariable(value) {
  vi.stubEnv("APP_SECRET", value);
  onTestFinished(() => vi.unstubAllEnvs());
}

test("reads the file, says where each key is from, and asks by ETag whether it has changed", async () => {
  const server = await serving();
  const { kdb, get } = await mounted(server);
  expect((await kdb.get("user:/app")).lookup("user:/app/a").origin).toMatchObject({
    file: `${server.origin}/app.json`,
    line: 1,
  });
  expect(await get()).toBe("1");
  expect(server.requests.at(-1).status).toBe(304);
  server.put("/app.json", document("2"));
  expect(await get()).toBe("2");
});

test.each([
  ["an old Last-Modified is sent back", { "last-modified": LONG_AGO }, 304],
  ["one of the current second proves nothing", { "last-modified": LONG_AGO, date: LONG_AGO }, 200],
])("without an ETag, %s", async (_, headers, status) => {
  const server = await fileServer({ etag: () => undefined });
  server.put("/app.json", document("1"), { headers });
  const { get } = await mounted(server);
  expect([await get(), await get()]).toEqual(["1", "1"]);
  expect(server.requests.at(-1).status).toBe(status);
});

test("an ETag is not sent to the new target of a redirect", async () => {
  const server = await fileServer({ etag: () => '"same"' });
  const { get } = await mounted(server);
  for (const version of ["1", "2"]) {
    server.put(`/v${version}`, document(version));
    server.intercept = redirect("/app.json", `/v${version}`);
    expect(await get()).toBe(version);
  }
});

test.each([
  ["401 Unauthorized. Check the options user", (response) => response.writeHead(401).end()],
  ["500 Internal Server Error", (response) => response.writeHead(500).end(document("2"))],
  ["206 Partial Content", (response) => response.writeHead(206).end("{}")],
  ["304 Not Modified", (response) => response.writeHead(304).end()],
  ["connection broke", (response) => response.destroy()],
  [
    "connection broke",
    (response) => response.writeHead(200, { "content-length": 9 }).write("{}", () => response.destroy()) || true,
  ],
  ["without an answer", (response) => response.writeHead(101, { connection: "upgrade", upgrade: "other" }).end()],
  ["larger than 256 MiB", (response) => response.writeHead(200, { "content-length": 2 ** 28 + 1 }).end()],
  ["compressed", (response) => response.writeHead(200, { "content-encoding": "gzip" }).end("{}")],
  ["more than 5 times", (response) => response.writeHead(302, { location: "/app.json" }).end()],
  ["not HTTP", (response) => response.writeHead(302, { location: "file:///app.json" }).end()],
  ["invalid address", (response) => response.writeHead(302, { location: "http://" }).end()],
])("a bad answer is an error that says: %s", async (text, answer) => {
  const server = await serving();
  const { get } = await mounted(server);
  server.intercept = (_, response) => answer(response);
  await expect(get()).rejects.toMatchObject({ ...failure("C01100", text), file: `${server.origin}/app.json` });
});

test.each([
  ["never answers", () => undefined],
  ["stops in the middle", (response) => response.write("{")],
])("gives up on a server that %s", async (_, answer) => {
  const server = await serving();
  server.intercept = (_, response) => (answer(response), true);
  const { get } = await mounted(server, { timeout: "0.05" });
  await expect(get()).rejects.toMatchObject(failure("C01100", "did not answer in time"));
});

test("a server that is down fails its own mountpoint only, until it is back", async () => {
  const server = await serving();
  const { kdb, get } = await mounted(server);
  await get();
  await server.stop();
  await expect(get()).rejects.toMatchObject(failure("C01100", "connection was refused"));
  await kdb.update("user:/other", (keys) => keys.append(new Key("user:/other")));
  await server.start();
  expect(await get()).toBe("1");
});

test("a watch polls", async () => {
  const server = await serving();
  const { kdb } = await mounted(server, { poll: "0.01" });
  const seen = [];
  await kdb.watch("user:/app", ({ changes }) => void seen.push(changes[0].after.text));
  await expect.poll(() => server.requests.length, { timeout: 30_000 }).toBeGreaterThan(6);
  server.put("/app.json", document("2"));
  await expect.poll(() => seen, { timeout: 30_000 }).toEqual(["2"]);
});

test.each([
  [{ user: "ann", "password/env": "APP_SECRET" }, "pä:ss", `Basic ${Buffer.from("ann:pä:ss").toString("base64")}`],
  [{ "token/env": "APP_SECRET" }, "abc.def", "Bearer abc.def"],
])("authenticates with %j", async (config, secret, authorization) => {
  setVariable(secret);
  const server = await serving();
  await (await mounted(server, config)).set("2");
  expect(new Set(server.requests.map(({ headers }) => headers.authorization))).toEqual(new Set([authorization]));
});

test("reads the secret's file anew for each call, without its byte-order mark and line end", async () => {
  const server = await serving();
  const file = join((await mounted(server)).paths.home, "password");
  const { get } = await mounted(server, { user: "ann", "password/file": file });
  await expect(get()).rejects.toMatchObject({ ...failure("C01100", "password/file"), file });
  for (const [content, password] of [
    ["one\n", "one"],
    ["\ufefftwo \r\n", "two "],
  ]) {
    writeFileSync(file, content);
    await get();
    expect(server.requests.at(-1).headers.authorization).toBe(`Basic ${btoa(`ann:${password}`)}`);
  }
});

test("credentials follow a redirect within the origin, but neither to another nor back from it", async () => {
  setVariable("hunter2");
  const [home, other] = [await fileServer(), await fileServer()];
  const { get } = await mounted(home, { "token/env": "APP_SECRET" });
  home.put("/back", document("1"));
  home.requests.length = 0;
  home.intercept = (...call) =>
    redirect("/app.json", "/moved")(...call) || redirect("/moved", `${other.origin}/away`)(...call);
  other.intercept = redirect("/away", `${home.origin}/back`);
  expect(await get()).toBe("1");
  expect([...home.requests, ...other.requests].map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ["/app.json", "Bearer hunter2"],
    ["/moved", "Bearer hunter2"],
    ["/back", undefined],
    ["/away", undefined],
  ]);
});

test.each([
  ["hunter2", "401"],
  ["hunter2\nx: y", "one word"],
  ["", "is not set"],
])("the token %j fails without being shown", async (token, text) => {
  setVariable(token);
  const server = await serving();
  server.intercept = ({ headers }, response) =>
    response.writeHead(401, headers.authorization).end(headers.authorization);
  const error = await (await mounted(server, { "token/env": "APP_SECRET" })).get().catch((thrown) => thrown);
  expect(error.message).toContain(text);
  expect(inspect(error, { depth: 9 })).not.toContain("hunter2");
});

test.each([
  [{ user: "ann", password: "hunter2" }, "password/env"],
  [{ token: "hunter2" }, "token/env"],
  [{ url: "http://ann:hunter2@127.0.0.1:1/" }, "holds credentials"],
  [{ "url/put": "ftp://127.0.0.1:1/" }, "http:// or https://"],
  [{ "password/env": "A" }, "needs the option user"],
  [{ user: "ann:hunter2" }, "colon"],
  [{ "token/env": "A", "token/file": "/a" }, "exclude each other"],
  [{ "tls/ca": "ca.pem" }, "absolute"],
  [{ timeout: "0" }, "seconds"],
  [{ poll: "often" }, "seconds"],
  [{ "upload/method": "FTP" }, "PUT or POST"],
])("refuses to be mounted with %j", async (config, text) => {
  const error = await mounted(await serving(), config).catch((thrown) => thrown);
  expect(error).toMatchObject(failure("C01200", text));
  expect(inspect(error)).not.toContain("hunter2");
});

test("a password that libelektra has put into the mount table works, with a warning", async () => {
  const server = await serving();
  const { kdb, get, warnings } = await mounted(server, { user: "ann" });
  const name = "system:/elektra/mountpoints/user:\\/app/config/password";
  await kdb.update(name, (keys) => keys.append(new Key(name, "hunter2")));
  await get();
  expect(server.requests.at(-1).headers.authorization).toBe(`Basic ${btoa("ann:hunter2")}`);
  expect(warnings).toMatchObject([failure("C01200", "every user can read")]);
});

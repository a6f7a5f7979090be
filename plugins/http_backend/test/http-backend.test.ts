import { Key } from "@elektra/core";
import httpBackend from "@elektra/plugin-http_backend";
import { backendSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { fileServer, redirect } from "../../curlget/test/server.js";

const WAIT = { timeout: 30_000 };

// The rest of this suite writes.
const [contract] = backendSuite(httpBackend, { mount: () => Promise.resolve() });
test(contract.name, contract.run);

async function setUp(content, definition = {}, extra = {}) {
  const server = await fileServer();
  if (content !== undefined) server.put("/app", content, extra);
  const scratch = await scratchDatabase({ plugins: [httpBackend] });
  onTestFinished(() => scratch.close());
  const url = `${server.origin}/app`;
  const mount = (more) =>
    scratch.mount("system:/app", {
      backend: "http_backend",
      definition: { url, decoder: "json", ...definition, ...more },
    });
  const get = async (path = "port") => (await scratch.kdb.get("system:/app")).lookup(`system:/app/${path}`);
  return { ...scratch, server, url, mount, get };
}

async function mounted(...options) {
  const scratch = await setUp(...options);
  await scratch.mount();
  return scratch;
}

test.each([
  ["json", '{\n"port": 80}', {}, "port"],
  ["yajl", Buffer.from('\ufeff{\r\n"port": 80}', "utf16le"), {}, "port"],
  ["yaml", "# ours\nport: 80", {}, "port"],
  ["toml", "# ours\nport = 80", {}, "port"],
  ["csvstorage", "host|port\na|80\n", { delimiter: "|", header: "colname" }, "#1/port"],
])("reads %s with its options, and says where each key is from", async (decoder, content, options, path) => {
  const { get, url } = await mounted(content, { decoder, ...options });
  expect(await get(path)).toMatchObject({ value: "80", origin: { file: url, line: 2 } });
});

test("takes part in the cascade", async () => {
  const { kdb } = await mounted('{"port": 80, "host": "a"}');
  await kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/port", "81")));
  const keys = await kdb.get("/app");
  expect([keys.lookup("/app/port").text, keys.lookup("/app/host").text]).toEqual(["81", "a"]);
});

test.each([
  ["ETag", {}],
  ["Last-Modified", { etag: undefined, headers: { "last-modified": "Sat, 01 Jan 2000 00:00:00 GMT" } }],
])("asks by %s whether the document has changed", async (_, validators) => {
  const { server, get } = await mounted('{"port": 80}', {}, validators);
  await get();
  expect([(await get()).text, server.requests.at(-1).status]).toEqual(["80", 304]);
  server.put("/app", '{"port": 81}');
  expect((await get()).text).toBe("81");
});

test("refuses a set, and sends nothing", async () => {
  const { kdb, server } = await mounted("{}");
  await expect(kdb.update("system:/app", (keys) => keys.append(new Key("system:/app/a")))).rejects.toThrow("read-only");
  expect(server.uploads()).toEqual([]);
});

test("a missing or broken document is an error with its address, at each get", async () => {
  const { server, get, url } = await mounted(undefined);
  await expect(get()).rejects.toMatchObject({ code: "C01100", file: url, message: expect.stringContaining("404") });
  server.put("/app", '{\n"port" 80}');
  await expect(get()).rejects.toMatchObject({ code: "C03100", file: url, line: 2 });
  await expect(get()).rejects.toMatchObject({ code: "C03100" });
});

test("a watch polls, warns once of an outage that spares other mountpoints, and then sees the last state", async () => {
  const { kdb, server, warnings } = await mounted('{"port": 80}', { poll: "0.01" });
  const seen = [];
  await kdb.watch("system:/app", ({ keys }) => void seen.push(keys.lookup("system:/app/port").text));
  await server.stop();
  const refusals = () => warnings.filter(({ message }) => message.includes("refused"));
  await expect.poll(refusals, WAIT).toHaveLength(1);
  await kdb.update("user:/other", (keys) => keys.append(new Key("user:/other")));
  server.put("/app", '{"port": 81}');
  await server.start();
  await expect.poll(() => seen, WAIT).toEqual(["81"]);
  expect(refusals()).toHaveLength(1);
});

test("authenticates, and keeps the token from the origin that it is redirected to", async () => {
  vi.stubEnv("APP_TOKEN", "hunter2");
  onTestFinished(() => vi.unstubAllEnvs());
  const { server, get } = await mounted("{}", { "token/env": "APP_TOKEN" });
  const other = await fileServer();
  other.put("/copy", '{"port": 80}');
  server.intercept = redirect("/app", `${other.origin}/copy`);
  expect((await get()).text).toBe("80");
  expect([server, other].map(({ requests }) => requests.at(-1).headers.authorization)).toEqual([
    "Bearer hunter2",
    undefined,
  ]);
});

test("gives up on a server that does not answer", async () => {
  const { server, get } = await mounted("{}", { timeout: "0.05" });
  server.intercept = () => true;
  await expect(get()).rejects.toThrow("did not answer in time");
});

test.each([
  [{ url: "" }, "url of the mountpoint system:/app is missing"],
  [{ url: "file:///app.json" }, "http:// or https://"],
  [{ url: "http://ann:hunter2@127.0.0.1:1/" }, "holds credentials"],
  [{ decoder: "" }, "decoder of the mountpoint system:/app is missing"],
  [{ decoder: "nonesuch" }, "nonesuch is not installed"],
  [{ password: "hunter2" }, "password/env"],
  [{ poll: "-1" }, "seconds"],
])("the definition %j is refused", async (definition, text) => {
  const { mount, get } = await setUp("{}");
  const error = await mount(definition)
    .then(() => get())
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "C01200", message: expect.stringContaining(text) });
  expect(error.message).not.toContain("hunter2");
});

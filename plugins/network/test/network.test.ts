import dns from "node:dns/promises";
import { once } from "node:events";
import { createServer } from "node:net";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import network from "@elektra/plugin-network";
import { checkSuite, memoryFile } from "@elektra/testing";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";

const HOST = { "check/ipaddr": "" };
const PORT = { "check/port": "" };
const LISTEN = { "check/port/listen": "" };
const A = "user:/file/a";

// No name but localhost may reach the system's resolver.
const systemLookup = dns.lookup;
let lookup;
beforeEach(() => {
  lookup = vi.spyOn(dns, "lookup").mockImplementation(async (name) => {
    if (name === "localhost") return systemLookup(name);
    throw Object.assign(new Error(`getaddrinfo ENOTFOUND ${name}`), { code: "ENOTFOUND" });
  });
});
afterEach(() => {
  lookup.mockRestore();
  vi.useRealTimers();
});

const suite = checkSuite(network, {
  valid: [
    { value: "localhost", meta: HOST },
    { value: "8080", meta: PORT },
  ],
  invalid: [
    { value: "localhost", meta: { "check/ipaddr": "ipv4" } },
    { value: "65536", meta: LISTEN },
  ],
});
for (const { name, run } of suite) test(name, run);

async function store(value, meta) {
  const file = await memoryFile(dump, undefined, { plugins: [network] });
  await file.update((keys) => keys.append(new Key(A, value, meta)));
  return file;
}

async function listener(port = 0) {
  const server = createServer().listen(port, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return server;
}

test.each([
  [{ "check/ipaddr": "ipv4" }, ["127.0.0.1"], ["::1", "127.1", "127.0.0.1337", ""]],
  [{ "check/ipaddr": "ipv6" }, ["::1", "fe80::1%lo"], ["127.0.0.1", "localhost"]],
  [{ "check/ipaddr": "ipv0" }, [], ["127.0.0.1", "x"]],
  [HOST, ["127.0.0.1", "::1"], ["", "127.1", "0x7f000001", "bad::ip", "a..b", "-a", "a b", "é/x", "a".repeat(64)]],
  [PORT, ["0", "65535"], ["65536", "9".repeat(400), Uint8Array.of(49)]],
])("%j is judged without a lookup", async (meta, valid, invalid) => {
  for (const value of valid) await store(value, meta);
  for (const value of invalid) await expect(store(value, meta), value).rejects.toMatchObject({ code: "C03200" });
  expect(lookup).not.toHaveBeenCalled();
});

test.each(["db.invalid", "my_db.invalid.", "bücher.invalid"])("%s is refused if it is not found", async (name) => {
  await expect(store(name, HOST)).rejects.toThrow(`name: ${A} is "${name}", but must be a host that can be found`);
});

test("a secret host is not shown", async () => {
  const { message } = await store("db.invalid", { ...HOST, secret: "1" }).catch((error) => error);
  expect(message).toMatch(/secret value.*ENOTFOUND/);
  expect(message).not.toContain("db.invalid");
});

test("a lookup that never ends is given up", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  lookup.mockImplementation(() => new Promise(() => queueMicrotask(() => vi.runAllTimers())));
  await expect(store("db.invalid", HOST)).rejects.toMatchObject({ code: "C01100", key: A });
});

test("a name is looked up once in a set, and not in a get or for a key that stays", async () => {
  const file = await store("127.0.0.1", HOST);
  await file.update((keys) => keys.append([new Key(A, "localhost", HOST), new Key("user:/file/b", "localhost", HOST)]));
  await file.edit({ c: "other" });
  expect(lookup).toHaveBeenCalledTimes(1);
});

test("a port that is in use cannot be set, nor be given the rule", async () => {
  const port = String((await listener()).address().port);
  await expect(store(port, LISTEN)).rejects.toMatchObject({ code: "C03200", message: expect.stringMatching(/in use/) });
  const file = await store(port, PORT);
  await expect(file.update((keys) => keys.lookup(A).setMeta("check/port/listen", ""))).rejects.toThrow("in use");
});

test("a free port stays free, and the program that then takes it can go on using its keys", async () => {
  const finder = await listener();
  const { port } = finder.address();
  await once(finder.close(), "close");
  const file = await store(String(port), LISTEN);
  await listener(port);
  await file.update((keys) => keys.lookup(A).setMeta("note", "ours"));
  expect(file.warnings).toEqual([]);
});

import { once } from "node:events";
import { createServer } from "node:http";
import { scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { inBatches } from "../dist/journal.js";

// Mounting does not connect. The tests that need etcd are in *.integration.ts.

async function mount(definition) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const all = { endpoints: "a.invalid", ...definition };
  return { ...scratch, location: await scratch.mount("system:/app", { backend: "etcd", definition: all }) };
}

test.each([
  [{}, "etcd://a.invalid:2379/"],
  [{ endpoints: "a.invalid:1, [::1]", prefix: "a//b c/", user: "app" }, "etcd://a.invalid:1,[::1]:2379/a/b%20c"],
  [{ "tls/ca": "/ca.crt" }, "etcds://a.invalid:2379/"],
])("%o is located at %s", async (definition, location) => {
  expect((await mount(definition)).location).toBe(location);
});

test.each([
  [{ endpoints: "", prefix: "/a" }, /endpoints of the mountpoint system:\/app is missing/],
  [{ endpoints: "app:s3cret@a.invalid" }, /must be HOST:PORT/],
  [{ endpoints: "a.invalid:0" }, /must be HOST:PORT/],
  [{ prefix: "/app/@keys" }, /starts with @/],
  [{ tls: "maybe" }, /must be 0 or 1/],
  [{ password: "s3cret" }, /password .* is not known.*password\/env/],
])("%o is refused without showing the value", async (definition, message) => {
  const error = await mount(definition).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "C01200", message: expect.stringMatching(message) });
  expect(error.message).not.toContain("s3cret");
});

test.each([200, 404])("a web server that answers %i is not taken for an empty etcd", async (status) => {
  const server = createServer((_, response) => response.writeHead(status).end("{}")).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const { kdb } = await mount({ endpoints: `127.0.0.1:${server.address().port}` });
  await expect(kdb.get("system:/app")).rejects.toThrow(/etcd's JSON gateway/);
});

test("batches keep every write in order, and fit etcd's limits also as a journal", () => {
  const part = Buffer.alloc(512 << 10);
  const length = fc.oneof({ arbitrary: fc.nat(50), weight: 20 }, { arbitrary: fc.nat(part.length), weight: 1 });
  const property = fc.property(fc.array(length, { maxLength: 600, size: "max" }), (lengths) => {
    const writes = lengths.map((bytes, at) => ({ key: `@keys/${at}`, value: part.subarray(0, bytes) }));
    const batches = inBatches(writes);
    expect(batches.flat().map(({ key }) => key)).toEqual(writes.map(({ key }) => key));
    for (const batch of batches) {
      // A commit adds five operations.
      expect(batch.length + 5).toBeLessThanOrEqual(128);
      const bytes = batch.reduce((sum, { key, value }) => sum + key.length + (4 * value.length) / 3 + 12, 0);
      expect(bytes).toBeLessThan(1.5 * 2 ** 20);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 30 });
});

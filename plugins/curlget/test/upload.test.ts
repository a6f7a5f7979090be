import { ConflictError, Key } from "@elektra/core";
import curlget from "@elektra/plugin-curlget";
import { resolverSuite } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { document, mounted } from "./mounted.js";
import { fileServer, redirect } from "./server.js";

const config = {};
for (const { name, run } of resolverSuite(curlget, { config })) {
  test(name, async () => {
    config.url = `${(await fileServer()).origin}/store.ecf`;
    await run();
  });
}

async function setUp(options, settings) {
  const server = await fileServer(options);
  server.put("/app.json", document("old"));
  return { server, stored: () => server.text("/app.json"), ...(await mounted(server, settings)) };
}

/** Takes over the next uploads, one step for each. */
function onUploads(server, ...steps) {
  server.intercept = ({ method }, response, serve) => method !== "GET" && steps.shift()?.(response, serve);
}

const drop = (response) => response.destroy();
const storeAndDrop = (response, serve) => (serve(), response.destroy());
const failure = (text) => ({ code: "C01100", message: expect.stringContaining(text) });

test("uploads the file with only the change, under If-Match and with its content type", async () => {
  const { server, set, stored } = await setUp();
  const text = '// ours\r\n{ "a": "old",  "b": 1.0 }';
  server.put("/app.json", text, { etag: '"v7"', headers: { "content-type": "application/json" } });
  await set("new");
  expect(stored()).toBe(text.replace("old", "new"));
  expect(server.uploads()).toMatchObject([
    { method: "PUT", headers: { "if-match": '"v7"', "content-type": "application/json" } },
  ]);
});

test.each([
  ["replaces", document("old")],
  ["creates", undefined],
])("a write just before an upload that %s the file is a conflict", async (_, content) => {
  const server = await fileServer();
  if (content) server.put("/app.json", content);
  const { set } = await mounted(server);
  onUploads(server, () => void server.put("/app.json", document("theirs")));
  await expect(set("new")).rejects.toThrow(ConflictError);
  expect(server.text("/app.json")).toBe(document("theirs"));
});

test.each([
  ["has no ETags", { etag: () => undefined }],
  ["has weak ETags", { etag: (version) => `W/"${version}"` }],
  ["ignores If-Match", { ignoresConditions: true }],
  ["keeps the ETag after a change", { etag: () => '"same"' }],
])("a server that %s still gives a conflict for an earlier write, and takes the next try", async (_, options) => {
  const { server, set, stored } = await setUp(options);
  await expect(set("new", () => server.put("/app.json", document("theirs")))).rejects.toThrow(ConflictError);
  expect(stored()).toBe(document("theirs"));
  await set("new");
  expect(stored()).toBe(document("new"));
});

test.each([
  ["has no ETags", { etag: () => undefined }],
  ["ignores If-Match", { ignoresConditions: true }],
])("tasks that share a handle lose no update on a server that %s", async (_, options) => {
  const { kdb, stored } = await setUp(options);
  const add = (name) => kdb.update("user:/app", (keys) => keys.append(new Key(`user:/app/${name}`, "new")));
  await Promise.all(["b", "c", "d"].map(add));
  expect(JSON.parse(stored())).toEqual({ a: "old", b: "new", c: "new", d: "new" });
});

test("without an ETag, the upload has If-Unmodified-Since", async () => {
  const { server, set } = await setUp({ etag: () => undefined });
  const time = "Sat, 01 Jan 2000 00:00:00 GMT";
  server.put("/app.json", document("old"), { headers: { "last-modified": time } });
  await set("new");
  expect(server.uploads()).toMatchObject([{ headers: { "if-unmodified-since": time } }]);
});

test.each([403, 405, 413])("a refusal with %i is an error, and is not tried again", async (status) => {
  const { server, set } = await setUp();
  onUploads(server, (response) => response.writeHead(status).end());
  await expect(set("new")).rejects.toMatchObject(failure(`Could not upload the file: the server answered ${status}`));
  expect(server.uploads()).toHaveLength(1);
});

test("an upload follows a redirect within its origin only", async () => {
  const { server, set } = await setUp();
  const other = await fileServer();
  server.put("/moved", document("old"));
  server.intercept = redirect("/app.json", "/moved", 308);
  await set("new");
  expect(server.text("/moved")).toBe(document("new"));
  onUploads(server, (response) => response.writeHead(307, { location: `${other.origin}/app.json` }).end());
  await expect(set("new")).rejects.toMatchObject(failure("another origin"));
  expect(other.requests).toEqual([]);
});

test("uploads by POST, as a form with the file in a field", async () => {
  const server = await fileServer();
  const config = { "url/put": `${server.origin}/form`, "upload/method": "POST", "upload/postfield": "config" };
  await (await mounted(server, config)).set("new");
  const [{ method, url, headers, body }] = server.uploads();
  const file = (await new Response(body, { headers }).formData()).get("config");
  expect([method, url, file.name, JSON.parse(await file.text())]).toEqual(["POST", "/form", "app.json", { a: "new" }]);
});

test("url/get and url/put replace the path, and upload/filename completes the latter", async () => {
  const server = await fileServer();
  const config = {
    "url/get": `${server.origin}/in/a%20b`,
    "url/put": `${server.origin}/in/`,
    "upload/filename": "a b",
  };
  const { set, get } = await mounted(server, config, "app.json");
  await set("new");
  expect(await get()).toBe("new");
});

test.each([
  ["was stored and the connection broke", [storeAndDrop], 1],
  ["was stored and a gateway gave up", [(response, serve) => (serve(), response.writeHead(504).end())], 1],
  ["never arrived", [drop], 2],
  ["never arrived, and the second answer was lost too", [drop, storeAndDrop], 2],
])("a set succeeds if the upload %s", async (_, steps, uploads) => {
  const { server, set, stored } = await setUp();
  onUploads(server, ...steps);
  await set("new");
  expect([stored(), server.uploads().length]).toEqual([document("new"), uploads]);
});

test("an upload that arrives late makes the second fail, and counts once", async () => {
  const { server, set, stored } = await setUp();
  let late;
  onUploads(
    server,
    (response, serve) => ((late = serve), response.destroy()),
    () => void late(),
  );
  await set("new");
  expect([stored(), server.uploads().at(-1).status]).toEqual([document("new"), 412]);
});

test.each([
  [
    "Someone else has written since",
    (server) => [(response, serve) => (serve(), server.put("/app.json", "{}"), drop(response))],
  ],
  ["could not be read back", (server) => [() => server.stop().then(() => true)]],
  ["still has the old content", () => [drop, drop]],
])("a lost answer is no conflict, so update does not repeat the change: %s", async (text, steps) => {
  const { server, kdb } = await setUp();
  onUploads(server, ...steps(server));
  let runs = 0;
  const change = (keys) => keys.append(new Key("user:/app/a", String(++runs)));
  await expect(kdb.update("user:/app", change)).rejects.toMatchObject(failure(text));
  expect(runs).toBe(1);
});

test("whichever requests and answers are lost, an increment counts once if it was acknowledged, and never twice", async () => {
  const { server, kdb, stored } = await setUp();
  const fault = fc.constantFrom(
    () => false,
    drop,
    storeAndDrop,
    (response) => response.writeHead(503).end(),
  );
  const increment = (keys) => keys.append(new Key("user:/app/a", String(Number(keys.lookup("user:/app/a").text) + 1)));
  const property = fc.asyncProperty(fault, fault, async (...steps) => {
    server.put("/app.json", document("0"));
    onUploads(server, ...steps);
    const isAcknowledged = await kdb.update("user:/app", increment).then(
      () => true,
      () => false,
    );
    expect(stored()).toBe(document(isAcknowledged ? "1" : "0"));
  });
  await fc.assert(property, { seed: 7, numRuns: 20 });
});

test.each([
  ["puts the old content back", document("old"), "PUT"],
  ["deletes a file that the set created", undefined, "DELETE"],
])("a rollback after the commit %s", async (_, content, method) => {
  const server = await fileServer();
  if (content) server.put("/app.json", content);
  const { setAndFail, warnings } = await mounted(server);
  await expect(setAndFail("new")).rejects.toThrow("part of a test");
  expect(server.uploads()).toMatchObject([{ method: "PUT" }, { method, headers: { "if-match": expect.any(String) } }]);
  expect([server.text("/app.json"), warnings]).toEqual([content, []]);
});

test("a rollback leaves what someone wrote since, and warns", async () => {
  const { server, setAndFail, stored, warnings } = await setUp();
  await expect(setAndFail("new", () => server.put("/app.json", document("theirs")))).rejects.toThrow("part of a test");
  expect(stored()).toBe(document("theirs"));
  expect(warnings).toMatchObject([failure("could not be undone. Someone else has written since")]);
});

test("a failed set does not undo the one before it", async () => {
  const { kdb, server, stored } = await setUp();
  const keys = await kdb.get("user:/app");
  await kdb.set(keys.append(new Key("user:/app/a", "new")), "user:/app");
  server.intercept = (_, response) => ((server.intercept = undefined), response.writeHead(503).end());
  await expect(kdb.set(keys.append(new Key("user:/app/a", "newer")), "user:/app")).rejects.toThrow("503");
  expect(stored()).toBe(document("new"));
});

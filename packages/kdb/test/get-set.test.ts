import { readFileSync, writeFileSync } from "node:fs";
import { ConflictError, Key, KeySet } from "@elektra/core";
import { expect, test } from "vitest";
import { entries, open, put } from "./scratch.js";

test("a get gives the keys below its parent, from every namespace if it is cascading", async () => {
  const { kdb } = await open();
  const inside = { "spec:/a/x": "s", "dir:/a": "d", "user:/a/x": "u", "system:/a/y": "y" };
  await kdb.update("/", put({ ...inside, "user:/ab": "outside" }));
  expect(entries(await kdb.get("/a"))).toEqual(inside);
  expect(entries(await kdb.get("user:/a"))).toEqual({ "user:/a/x": "u" });
});

test("a set keeps the keys beside its parent", async () => {
  const { kdb } = await open();
  await kdb.update("user:/", put({ "user:/a": "1", "user:/b": "2" }));
  await kdb.update("user:/a", (keys) => keys.cut("/"));
  expect(entries(await kdb.get("user:/"))).toEqual({ "user:/b": "2" });
});

test("each get has keys of its own, down to bytes and metadata", async () => {
  const { kdb } = await open();
  await kdb.update("user:/a", put({ "user:/a": Uint8Array.of(1) }));
  const first = await kdb.get("user:/a");
  first.at(0).value[0] = 2;
  first.at(0).meta.append(new Key("meta:/m", "v"));
  expect([...(await kdb.get("user:/a"))]).toEqual([new Key("user:/a", Uint8Array.of(1))]);
  await kdb.set(first, "user:/a");
  expect([...(await kdb.get("user:/a"))]).toEqual([new Key("user:/a", Uint8Array.of(2), { m: "v" })]);
});

test("a conflict is judged against the key set, so a later get on the handle does not excuse it", async () => {
  const { kdb } = await open();
  const [first, second] = [await kdb.get("user:/a"), await kdb.get("user:/a")];
  await kdb.set(put({ "user:/a": "1" })(first).dup(), "user:/a");
  await kdb.get("user:/a");
  await expect(kdb.set(put({ "user:/a/b": "2" })(second), "user:/a")).rejects.toBeInstanceOf(ConflictError);
});

test("a set stores the keys as they were when it was called", async () => {
  const { kdb } = await open();
  const keys = put({ "user:/a": "1" })(await kdb.get("user:/a"));
  const storing = kdb.set(keys, "user:/a");
  keys.at(0).value = "2";
  await storing;
  expect(entries(await kdb.get("user:/a"))).toEqual({ "user:/a": "1" });
  await kdb.set(keys, "user:/a");
  expect(entries(await kdb.get("user:/a"))).toEqual({ "user:/a": "2" });
});

test("a key set that was never read may fill an empty place, but replaces nothing", async () => {
  const { kdb } = await open();
  await kdb.set(new KeySet([new Key("user:/a/x", "1")]), "user:/a");
  await expect(kdb.set(new KeySet([new Key("user:/a/y")]), "user:/a")).rejects.toMatchObject({
    code: "C02000",
    key: "user:/a/x",
  });
});

test("a key set from another handle is judged by what it read", async () => {
  const scratch = await open();
  await scratch.kdb.update("user:/a", put({ "user:/a": "1" }));
  const [fresh, stale] = [await scratch.kdb.get("user:/a"), await scratch.kdb.get("user:/a")];
  const other = await scratch.open();
  await other.set(put({ "user:/a": "2" })(fresh), "user:/a");
  await expect(other.set(put({ "user:/a": "3" })(stale), "user:/a")).rejects.toBeInstanceOf(ConflictError);
});

test("changes beside the parent wait for their own set", async () => {
  const { kdb } = await open();
  const keys = put({ "user:/a": "1", "user:/b": "2" })(await kdb.get("user:/"));
  await kdb.set(keys, "user:/a");
  expect(entries(await kdb.get("user:/"))).toEqual({ "user:/a": "1" });
  await kdb.set(keys, "user:/b");
  expect(entries(await kdb.get("user:/"))).toEqual({ "user:/a": "1", "user:/b": "2" });
});

test.each([
  ["/a", "user:/elsewhere", /is not below \/a/],
  ["/a", "/a/x", /Give it one of the namespaces/],
  ["system:/elektra", "system:/elektra/version/x", /read-only/],
])("a set of %s refuses %s instead of dropping it", async (parent, name, reason) => {
  const { kdb } = await open();
  await expect(kdb.update(parent, put({ [name]: "" }))).rejects.toMatchObject({
    code: "C01320",
    message: expect.stringMatching(reason),
  });
});

test("keys in proc:/ and default:/ are never stored", async () => {
  const { kdb } = await open();
  await kdb.update("/a", put({ "proc:/a": "secret", "default:/a": "d", "user:/a": "u" }));
  expect(entries(await kdb.get("/a"))).toEqual({ "user:/a": "u" });
});

test("a get follows a specification's links into other files, and a set writes through them", async () => {
  const { kdb, mount } = await open();
  const file = await mount("system:/other", { path: "./other.json" });
  writeFileSync(file, '{"x": "linked", "y": ""}');
  await kdb.update("spec:/a", (keys) => keys.append(new Key("spec:/a/x", "", { "fallback/#0": "/other/x" })));
  expect(entries(await kdb.get("/a"))).toEqual({ "spec:/a/x": "", "system:/other/x": "linked" });
  await kdb.update("/a", (keys) => (keys.lookup("/a/x").value = "new"));
  expect(readFileSync(file, "utf8")).toBe('{"x": "new", "y": ""}');
});

test("update returns what its function does, and does not repeat a function that throws", async () => {
  const { kdb } = await open();
  expect(await kdb.update("user:/a", async () => 7)).toBe(7);
  let calls = 0;
  const failing = () => {
    calls++;
    throw new ConflictError("Ours", { module: "test" });
  };
  await expect(kdb.update("user:/a", failing)).rejects.toThrow("Ours");
  expect(calls).toBe(1);
});

test("close waits for a set under way, and the handle is useless afterwards", async () => {
  const scratch = await open();
  const storing = scratch.kdb.set(put({ "user:/a": "1" })(await scratch.kdb.get("user:/a")), "user:/a");
  await scratch.kdb.close();
  expect(entries(await (await scratch.open()).get("user:/a"))).toEqual({ "user:/a": "1" });
  await storing;
  await expect(scratch.kdb.get("/")).rejects.toThrow(/closed/);
});

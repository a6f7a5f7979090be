import assert from "node:assert/strict";
import { ConflictError, ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";
import type { Scratch } from "../scratch.js";
import { valuesOf } from "../values.js";
import { type ContractTest, failureOf, scratchTest } from "./plugin.js";

// What holds for whatever stores keys: a backend, or a resolver with the default format.

export const STORE = "system:/tests/store";
export const OTHER = "system:/tests/other";

const saboteur = definePlugin({
  name: "saboteur",
  description: "Fails just before the commit",
  placements: ["precommit"],
  commit() {
    throw new ElektraError(ErrorCode.Resource, "This failure is part of a test", { module: "saboteur" });
  },
});

export const put =
  (path: string, value: string) =>
  (keys: KeySet): KeySet =>
    keys.append(new Key(`${STORE}/${path}`, value));

export function storeTests(
  plugins: readonly Plugin[],
  mount: (scratch: Scratch, mountpoint: string) => Promise<unknown>,
): ContractTest[] {
  const test = (name: string, body: (scratch: Scratch, stored: () => Promise<KeySet>) => Promise<void>): ContractTest =>
    scratchTest(name, [...plugins, saboteur], async (scratch) => {
      await mount(scratch, STORE);
      await body(scratch, async () => (await scratch.open()).get(STORE));
    });

  return [
    test("stores text, bytes, null and metadata, and says where each key is from", async ({ kdb }, stored) => {
      const keys = [
        new Key(STORE, "root"),
        new Key(`${STORE}/a\\/b/%/#10`, "two\nlines 🔑", { "comment/#1": "it's" }),
        new Key(`${STORE}/bytes`, Uint8Array.of(0, 255)),
        new Key(`${STORE}/null`, null),
      ];
      await kdb.update(STORE, (read) => read.append(keys));
      const read = [...(await stored())];
      assert.deepEqual(read, keys);
      assert.ok(read.every(({ origin }) => origin?.file));
    }),
    test("changes and removes keys, set after set with one key set", async ({ kdb }, stored) => {
      const keys = await kdb.get(STORE);
      for (const step of [put("a", "1"), put("b", "1"), put("a", "2")]) await kdb.set(step(keys), STORE);
      keys.remove(`${STORE}/b`);
      await kdb.set(keys, STORE);
      assert.deepEqual(valuesOf(await stored(), STORE), { a: "2" });
      keys.cut(STORE);
      await kdb.set(keys, STORE);
      assert.equal((await stored()).size, 0);
    }),
    test("sees another handle's write, and refuses to overwrite it", async (scratch, stored) => {
      const other = await scratch.open();
      for (const value of ["1", "2"]) {
        const stale = await scratch.kdb.get(STORE);
        await other.update(STORE, put("a", value));
        await assert.rejects(scratch.kdb.set(put("a", "lost")(stale), STORE), ConflictError);
        assert.deepEqual(valuesOf(await scratch.kdb.get(STORE), STORE), { a: value });
      }
      assert.deepEqual(valuesOf(await stored(), STORE), { a: "2" });
    }),
    test("loses no update of tasks that share a handle", async ({ kdb }, stored) => {
      const increment = (keys: KeySet): KeySet =>
        put("n", String(Number(keys.lookup(`${STORE}/n`)?.text ?? 0) + 1))(keys);
      await Promise.all(Array.from({ length: 12 }, () => kdb.update(STORE, increment)));
      assert.deepEqual(valuesOf(await stored(), STORE), { n: "12" });
    }),
    test("keeps its keys when another mountpoint of the set fails", async (scratch, stored) => {
      await scratch.mount(OTHER, { path: "other.ecf", plugins: ["saboteur"] });
      await scratch.kdb.update(STORE, put("a", "old"));
      await failureOf(
        scratch.kdb.update("system:/tests", (keys) => put("a", "new")(keys).append(new Key(OTHER))),
        ErrorCode.Resource,
      );
      assert.deepEqual(valuesOf(await stored(), STORE), { a: "old" });
      await scratch.kdb.update(STORE, put("a", "later"));
    }),
  ];
}

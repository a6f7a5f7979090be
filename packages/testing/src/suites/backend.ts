import assert from "node:assert/strict";
import { ConflictError, ElektraError, ErrorCode, Key, KeySet } from "@elektra/core";
import { definePlugin, inheritMetadata, type Plugin } from "@elektra/core/plugin";
import { type Scratch, scratchDatabase } from "../scratch.js";
import { valuesOf } from "../values.js";
import { contractTest, type ContractTest, failureOf, scratchTest } from "./plugin.js";
import { OTHER, put, STORE, storeTests } from "./store.js";

/** How a backend is set up. */
export interface BackendSuiteOptions {
  /** Mounts a new, empty source with the backend. */
  readonly mount: (scratch: Scratch, mountpoint: string) => Promise<unknown>;
  /** Other plugins that it needs, unless they are installed. */
  readonly plugins?: readonly Plugin[];
}

const AWKWARD_KEYS = [
  new Key(`${STORE}/empty`, ""),
  new Key(`${STORE}/empty bytes`, new Uint8Array()),
  new Key(`${STORE}/nul`, "a\0b", { note: "c\0d", empty: "" }),
  new Key(`${STORE}/latin \udce9`, "caf\udce9"),
  new Key(`${STORE}/number`, "007"),
  new Key(`${STORE}/Number`, " 1.50 "),
  new Key(`${STORE}/'); DROP TABLE "keys"; --`, "NULL", { "'$1?": '{"a",\\}' }),
  new Key(`${STORE}/back\\\\slash/\\.`, "\\x00"),
  new Key(`${STORE}/${Array.from({ length: 900 }, (_, at) => (at ** 3).toString(36)).join("")}`, "a long name"),
];

/** For a backend that can write and watch. */
export function backendSuite(backend: Plugin, { mount, plugins = [] }: BackendSuiteOptions): ContractTest[] {
  const all = [backend, ...plugins];
  const stored = async (scratch: Scratch): Promise<KeySet> => (await scratch.open()).get(STORE);
  const test = (name: string, body: (scratch: Scratch) => Promise<void>, ...others: Plugin[]): ContractTest =>
    scratchTest(name, [...all, ...others], async (scratch) => {
      await mount(scratch, STORE);
      await body(scratch);
    });
  /** Each step is read by a handle that has read the step before, and by a new one. */
  const passThrough = async (scratch: Scratch, steps: readonly (readonly Key[])[]): Promise<void> => {
    const follower = await scratch.open();
    for (const step of steps) {
      await scratch.kdb.update(STORE, (keys) => {
        keys.cut(STORE);
        keys.append(step);
      });
      const expected = [...new KeySet(step)];
      for (const read of [await scratch.kdb.get(STORE), await follower.get(STORE), await stored(scratch)])
        assert.deepEqual([...read], expected);
    }
  };
  let beforeFailing = (): Promise<void> => Promise.resolve();

  return [
    contractTest(backend),
    ...storeTests(all, mount),
    test("keeps awkward names and values apart and intact", (scratch) =>
      passThrough(scratch, [[new Key(STORE)], AWKWARD_KEYS, AWKWARD_KEYS.slice(5), []])),
    test("lets a key change its kind of value and its metadata", (scratch) =>
      passThrough(
        scratch,
        [
          new Key(STORE, "text", { a: "1", "b/c": "2" }),
          new Key(STORE, "text", { a: "3" }),
          new Key(STORE, Uint8Array.of(1)),
          new Key(STORE, "AQ=="),
          new Key(STORE, null),
          new Key(STORE, ""),
        ].map((key) => [key]),
      )),
    test("stores many keys and a large value in one set", (scratch) => {
      const many = Array.from({ length: 300 }, (_, at) => new Key(`${STORE}/${at}`, String(at)));
      const large = (length: number): Key => new Key(`${STORE}/large`, "ä".repeat(length));
      return passThrough(scratch, [[...many, large(1 << 20)], [...many, large(1 << 14)], many.slice(200)]);
    }),
    test("refuses a set after another handle has changed any key", async (scratch) => {
      await scratch.kdb.update(STORE, put("a", "1"));
      const stale = await scratch.kdb.get(STORE);
      await (await scratch.open()).update(STORE, (keys) => keys.cut(STORE));
      await assert.rejects(scratch.kdb.set(put("b", "1")(stale), STORE), ConflictError);
      assert.equal((await stored(scratch)).size, 0);
    }),
    test("says that a key which was copied from a file is from its new place", async (scratch) => {
      await scratch.mount(OTHER, { path: "other.ecf" });
      await scratch.kdb.update(OTHER, (keys) => keys.append(new Key(`${OTHER}/a`, "1")));
      const original = (await scratch.kdb.get(OTHER)).at(0) as Key;
      await scratch.kdb.update(STORE, (keys) => keys.append(original.withName(`${STORE}/b`)));
      const keys = await scratch.kdb.get("system:/tests");
      assert.deepEqual(valuesOf(keys, "system:/tests"), { "other/a": "1", "store/b": "1" });
      assert.notEqual(keys.at(1)?.origin?.file, original.origin?.file);
    }),
    test(
      "takes its commit back when a later mountpoint fails to commit",
      async (scratch) => {
        await scratch.mount(OTHER, { backend: "last" });
        await scratch.kdb.update(STORE, (keys) => put("a", "old")(put("gone", "old")(keys)));
        let between: unknown;
        beforeFailing = async () => {
          between = valuesOf(await stored(scratch), STORE);
        };
        const change = (keys: KeySet): KeySet => {
          keys.remove(`${STORE}/gone`);
          return put("a", "new")(put("added", "new")(keys)).append(new Key(OTHER));
        };
        await failureOf(scratch.kdb.update("system:/tests", change), ErrorCode.Resource);
        assert.deepEqual(between, { a: "new", added: "new" });
        assert.deepEqual(valuesOf(await stored(scratch), STORE), { a: "old", gone: "old" });
        assert.deepEqual(scratch.warnings, []);
      },
      failingLast(() => beforeFailing()),
    ),
    test("tells a watch of another handle's changes", async (scratch) => {
      const other = await scratch.open();
      let onEvent: (values: unknown) => void = () => undefined;
      await scratch.kdb.watch(STORE, ({ keys }) => {
        onEvent(valuesOf(keys, STORE));
      });
      for (const value of ["1", "2"]) {
        const event = new Promise((resolve) => (onEvent = resolve));
        await other.update(STORE, put("a", value));
        assert.deepEqual(await event, { a: value });
      }
    }),
    {
      name: "stores no inherited metadata",
      async run() {
        const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/bequeath")]);
        const scratch = await scratchDatabase({ plugins: [...all, bequeath], contract });
        try {
          await mount(scratch, STORE);
          await scratch.kdb.update(STORE, put("a", "1"));
          assert.deepEqual([...(await stored(scratch))], [new Key(`${STORE}/a`, "1")]);
        } finally {
          await scratch.close();
        }
      },
    },
  ];
}

const bequeath = definePlugin({
  name: "bequeath",
  description: "Lets the keys of a set inherit metadata",
  placements: ["presetstorage"],
  set(keys) {
    for (const key of keys.below(STORE)) inheritMetadata(key, new Key("spec:/tests", "", { type: "long" }));
  },
});

/** A backend whose address puts it after all others in a commit. */
function failingLast(before: () => Promise<void>): Plugin {
  return definePlugin({
    name: "last",
    description: "Fails in its commit",
    placements: ["backend"],
    get(_keys, { source }) {
      source.location = "zzz://last";
    },
    set: () => undefined,
    async commit(_keys, { phase }) {
      if (phase !== "commit") return;
      await before();
      throw new ElektraError(ErrorCode.Resource, "This failure is part of a test", { module: "last" });
    },
  });
}

import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { Key, type KeyValue } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { keysOf, valuesOf } from "../values.js";
import { type ContractTest, PARENT, pluginSuite, scratchTest, type SuiteOptions } from "./plugin.js";

/** A filter's example. Key names are relative to the mountpoint. */
export interface FilterSuiteOptions extends SuiteOptions {
  /** What the user sees. */
  readonly decoded: Readonly<Record<string, KeyValue>>;
  /** What the file holds for that. */
  readonly encoded: Readonly<Record<string, KeyValue>>;
}

const RAW = "user:/tests/raw";

/** For a plugin made with `defineFilter`. */
export function filterSuite(filter: Plugin, options: FilterSuiteOptions): ContractTest[] {
  const { decoded, encoded, config, plugins = [] } = options;
  assert.notDeepEqual(decoded, encoded, "A filter's example must show that it does something");
  const mount = { path: "./filtered", plugins: ["dump", filter.name], config };
  return [
    ...pluginSuite(filter, options),
    scratchTest("encodes what is set, and leaves the caller's keys alone", [filter, ...plugins], async (scratch) => {
      const file = await scratch.mount(PARENT, mount);
      const keys = (await scratch.kdb.get(PARENT)).append(keysOf(decoded, PARENT));
      await scratch.kdb.set(keys, PARENT);
      assert.deepEqual(valuesOf(keys, PARENT), decoded);
      copyFileSync(file, await scratch.mount(RAW, { path: "./raw" }));
      assert.deepEqual(valuesOf(await scratch.kdb.get(RAW), RAW), encoded);
    }),
    scratchTest(
      "decodes what is stored, and keeps it when another key changes",
      [filter, ...plugins],
      async (scratch) => {
        const { kdb } = scratch;
        const file = await scratch.mount(PARENT, mount);
        const raw = await scratch.mount(RAW, { path: "./raw" });
        await kdb.update(RAW, (keys) => keys.append(keysOf(encoded, RAW)));
        copyFileSync(raw, file);
        assert.deepEqual(valuesOf(await kdb.get(PARENT), PARENT), decoded);
        await kdb.update(PARENT, (keys) => keys.append(new Key(`${PARENT}/0`)));
        await kdb.update(PARENT, (keys) => keys.remove(`${PARENT}/0`));
        copyFileSync(file, raw);
        assert.deepEqual(valuesOf(await kdb.get(RAW), RAW), encoded);
      },
    ),
  ];
}

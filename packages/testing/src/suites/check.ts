import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { ErrorCode, Key, type KeyValue } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import type { Scratch } from "../scratch.js";
import { type ContractTest, failureOf, PARENT, pluginSuite, scratchTest, type SuiteOptions } from "./plugin.js";

/** A value, with the metadata that asks for the check. */
export interface CheckCase {
  /** As it is typed. */
  readonly value: KeyValue;
  /** The rule. */
  readonly meta: Readonly<Record<string, string>>;
  /** What a get makes of a valid value, if that is something else. */
  readonly normalized?: KeyValue;
}

/** A check's examples. */
export interface CheckSuiteOptions extends SuiteOptions {
  /** At least one that it must accept. */
  readonly valid: readonly CheckCase[];
  /** At least one that it must refuse. */
  readonly invalid: readonly CheckCase[];
}

const KEY = `${PARENT}/key`;
const UNCHECKED = "user:/tests/unchecked";

/** For a plugin made with `defineCheck`. */
export function checkSuite(check: Plugin, options: CheckSuiteOptions): ContractTest[] {
  const { valid, invalid, config, plugins = [] } = options;
  assert.ok(valid.length > 0 && invalid.length > 0, "A check needs valid and invalid cases");
  const test = (
    verb: string,
    { value, meta }: CheckCase,
    body: (scratch: Scratch, file: string, unchecked: string) => Promise<void>,
  ): ContractTest =>
    scratchTest(
      `${verb} ${JSON.stringify(value)} with ${JSON.stringify(meta)}`,
      [check, ...plugins],
      async (scratch) => {
        const file = await scratch.mount(PARENT, { path: "./checked", plugins: ["dump", check.name], config });
        await body(scratch, file, await scratch.mount(UNCHECKED, { path: "./unchecked" }));
      },
    );

  const accepts = (sample: CheckCase): ContractTest =>
    test("accepts", sample, async ({ kdb, warnings }, file, unchecked) => {
      await kdb.update(PARENT, (keys) => keys.append(new Key(KEY, sample.value, sample.meta)));
      assert.deepEqual(
        (await kdb.get(PARENT)).lookup(KEY)?.value,
        sample.normalized === undefined ? sample.value : sample.normalized,
      );
      await kdb.update(PARENT, (keys) => keys.append(new Key(`${PARENT}/other`)));
      renameSync(file, unchecked);
      assert.deepEqual(
        (await kdb.get(UNCHECKED)).lookup(`${UNCHECKED}/key`)?.value,
        sample.value,
        "The value must stay as it was typed",
      );
      assert.deepEqual(warnings, []);
    });

  const rejects = (sample: CheckCase): ContractTest =>
    test("rejects", sample, async ({ kdb, warnings }, file, unchecked) => {
      const write = kdb.update(PARENT, (keys) => keys.append(new Key(KEY, sample.value, sample.meta)));
      const error = await failureOf(write, ErrorCode.Semantic, ErrorCode.Syntactic);
      assert.deepEqual([error.module, error.key], [check.name, KEY]);
      // A value that was spoiled behind the check's back is reported, can be read, and blocks no other key.
      await kdb.update(UNCHECKED, (keys) => keys.append(new Key(`${UNCHECKED}/key`, sample.value, sample.meta)));
      renameSync(unchecked, file);
      assert.deepEqual((await kdb.get(PARENT)).lookup(KEY)?.value, sample.value);
      assert.deepEqual(
        warnings.map((warning) => [warning.key, warning.file]),
        [[KEY, file]],
      );
      await kdb.update(PARENT, (keys) => keys.append(new Key(`${PARENT}/other`)));
    });

  return [...pluginSuite(check, options), ...valid.map(accepts), ...invalid.map(rejects)];
}

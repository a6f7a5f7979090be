import assert from "node:assert/strict";
import { ElektraError, type ErrorCode, Key } from "@elektra/core";
import { contractFaults } from "@elektra/core/internal";
import type { Plugin } from "@elektra/core/plugin";
import { exportedText } from "../exported.js";
import { type Scratch, scratchDatabase } from "../scratch.js";

/** One test, for any runner: `for (const { name, run } of suite) test(name, run)`. It fails by throwing. */
export interface ContractTest {
  /** The behaviour that it proves. */
  readonly name: string;
  /** Rejects if the plugin fails it. */
  readonly run: () => Promise<void>;
}

/** What every suite takes. */
export interface SuiteOptions {
  /** The configuration that the plugin is mounted with. */
  readonly config?: Readonly<Record<string, string>>;
  /** Other plugins that it needs, unless they are installed. */
  readonly plugins?: readonly Plugin[];
}

export const PARENT = "user:/tests/contract";

/** A test with a scratch database of its own. */
export function scratchTest(
  name: string,
  plugins: readonly Plugin[],
  body: (scratch: Scratch) => Promise<void>,
): ContractTest {
  const run = async (): Promise<void> => {
    const scratch = await scratchDatabase({ plugins });
    await body(scratch).finally(() => scratch.close());
  };
  return { name, run };
}

export async function failureOf(operation: Promise<unknown>, ...codes: ErrorCode[]): Promise<ElektraError> {
  const error = await operation.then(
    () => assert.fail("The operation should have failed"),
    (thrown: unknown) => thrown,
  );
  assert.ok(
    error instanceof ElektraError && codes.includes(error.code),
    `Expected ${codes.join(" or ")}, but got ${String(error)}`,
  );
  return error;
}

export function contractTest(plugin: Plugin): ContractTest {
  return {
    name: "has a contract that fits its hooks",
    run: () =>
      Promise.resolve().then(() => {
        assert.deepEqual(contractFaults(plugin), []);
      }),
  };
}

/**
 * For a plugin that is mounted beside a format and of no other kind, such as a logger, and for a format that only exports.
 * The other suites include it.
 */
export function pluginSuite(plugin: Plugin, { config, plugins = [] }: SuiteOptions = {}): ContractTest[] {
  if (plugin.placements.includes("setstorage") && !plugin.placements.includes("getstorage")) {
    const run = async (): Promise<void> => {
      assert.match(
        await exportedText(plugin, [new Key("user:/place", "content")], { config, plugins }),
        /place.*content/s,
      );
    };
    return [contractTest(plugin), { name: "exports a key's name and value", run }];
  }
  return [
    contractTest(plugin),
    scratchTest(
      "mounts under each of its names, and an absent source has no keys",
      [plugin, ...plugins],
      async (scratch) => {
        for (const [index, name] of [plugin.name, ...(plugin.aliases ?? [])].entries()) {
          const isResolver = plugin.placements.includes("getresolver");
          const path = `${scratch.paths.dir}/absent-${index}`;
          await scratch.mount(
            `system:/tests/${index}`,
            isResolver ? { path, config, resolver: name } : { path, config, plugins: [name] },
          );
          assert.equal((await scratch.kdb.get(`system:/tests/${index}`)).size, 0);
        }
        await scratch.kdb.close();
        assert.deepEqual(scratch.warnings, []);
      },
    ),
  ];
}

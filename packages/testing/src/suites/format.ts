import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { ElektraError, ErrorCode, Key, KeyName, type KeySet, type KeyValue } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { memoryFile } from "../memory-file.js";
import type { Scratch } from "../scratch.js";
import { keysOf, valuesOf } from "../values.js";
import { type ContractTest, failureOf, PARENT, pluginSuite, scratchTest, type SuiteOptions } from "./plugin.js";
import { AWKWARD_TEXTS, TEXT_VARIANTS } from "./text-variants.js";

/** A format's examples. Key names are relative to the file's root. */
export interface FormatSuiteOptions extends SuiteOptions {
  /** A file as a person would write it. Give text for a text format, and include a letter such as é. */
  readonly sample: string | Uint8Array;
  /** All keys of the sample. */
  readonly keys: Readonly<Record<string, KeyValue>>;
  /** One changed text value, and the exact file that results. A format that cannot write has none of the edits. */
  readonly change?: { readonly key: string; readonly value: string; readonly result: string | Uint8Array };
  /** Keys to add to the sample, and the exact file that results. Removing them must give the sample back. */
  readonly add?: { readonly keys: Readonly<Record<string, KeyValue>>; readonly result: string | Uint8Array };
  /** A file with a syntax error. Leave it out if every file is valid. */
  readonly broken?: { readonly content: string | Uint8Array; readonly line: number };
}

type Case = (
  name: string,
  content: string | Uint8Array,
  body: (scratch: Scratch, file: string) => Promise<void>,
) => ContractTest;

const nameOf = (path: string): KeyName => KeyName.parse(PARENT).join(path);

/** For a plugin made with `defineFormat` that can read. */
export function formatSuite(format: Plugin, options: FormatSuiteOptions): ContractTest[] {
  const { config, plugins = [] } = options;
  const withFile: Case = (name, content, body) =>
    scratchTest(name, [format, ...plugins], async (scratch) => {
      const file = await scratch.mount(PARENT, { path: "./sample", plugins: [format.name], config });
      writeFileSync(file, content);
      await body(scratch, file);
    });
  const writes = format.placements.includes("setstorage");
  return [
    ...pluginSuite(format, options),
    ...readingTests(format, options, withFile),
    ...(writes ? writingTests(format, options, withFile) : []),
  ];
}

function readingTests(format: Plugin, options: FormatSuiteOptions, withFile: Case): ContractTest[] {
  const { sample, keys, broken } = options;
  const tests = [
    withFile("reads the sample, and each key knows its file and line", sample, async ({ kdb }, file) => {
      const read = await kdb.get(PARENT);
      assert.deepEqual(valuesOf(read, PARENT), keys);
      for (const { name, origin } of read)
        assert.ok(
          origin?.file === file && (origin.line !== undefined || typeof sample !== "string"),
          `${name.toString()} has no origin`,
        );
    }),
    {
      name: "reads or clearly refuses the sample, wherever it is cut off",
      async run(): Promise<void> {
        for (let length = 0; length < sample.length; length++) {
          await (await memoryFile(format, sample.slice(0, length), options)).get().catch((error: unknown) => {
            const isClear = error instanceof ElektraError && error.code.startsWith("C03") && error.line !== undefined;
            assert.ok(isClear, `Cut off after ${length}: ${String(error)}`);
          });
        }
      },
    },
  ];
  if (!broken) return tests;
  return [
    ...tests,
    withFile(
      "names the line of a syntax error, and never overwrites that file",
      broken.content,
      async ({ kdb }, file) => {
        const error = await failureOf(
          kdb.update(PARENT, (read) => read.append(new Key(nameOf("x")))),
          ErrorCode.Syntactic,
        );
        assert.deepEqual([error.file, error.line, typeof error.column], [file, broken.line, "number"]);
        assert.deepEqual(readFileSync(file), Buffer.from(broken.content));
      },
    ),
  ];
}

function writingTests(format: Plugin, options: FormatSuiteOptions, withFile: Case): ContractTest[] {
  const { sample, keys, change, add } = options;
  assert.ok(change, `${format.name} can write, so its suite needs a change`);
  const changed = (read: KeySet): Key =>
    read.lookup(nameOf(change.key)) ?? assert.fail(`The sample has no key ${change.key}`);
  const assertFile = (file: string, expected: string | Uint8Array): void => {
    assert.equal(readFileSync(file, "latin1"), Buffer.from(expected).toString("latin1"));
  };
  const changeTest = (name: string, before: string | Uint8Array, after: string | Uint8Array): ContractTest =>
    withFile(name, before, async ({ kdb }, file) => {
      assert.deepEqual(valuesOf(await kdb.get(PARENT), PARENT), keys);
      await kdb.update(PARENT, (read) => (changed(read).value = change.value));
      assertFile(file, after);
    });

  /** Whatever `edit` does to the key is either stored whole, or refused by the key's name. */
  const keepsOrRefuses = async (
    edit: (key: Key) => void,
    isKept: (key: Key) => boolean,
    what: string,
  ): Promise<void> => {
    const file = await memoryFile(format, sample, options);
    const name = file.parent.join(change.key);
    try {
      await file.update((read) => {
        edit(read.lookup(name) as Key);
      });
    } catch (error) {
      assert.ok(
        error instanceof ElektraError && error.code.startsWith("C03") && error.key === name.toString(),
        `${what}: ${String(error)}`,
      );
      return;
    }
    const read = await (await memoryFile(format, file.bytes, options)).get();
    assert.deepEqual(
      Object.keys(valuesOf(read, file.parent)),
      Object.keys(valuesOf(await (await memoryFile(format, sample, options)).get(), file.parent)),
      what,
    );
    assert.ok(isKept(read.lookup(name) as Key), `${what} was neither kept nor refused`);
  };

  const { result } = change;
  const variants =
    typeof sample === "string" && typeof result === "string"
      ? Object.entries(TEXT_VARIANTS).map(([name, save]) =>
          changeTest(`reads and keeps a file with ${name}`, save(sample), save(result)),
        )
      : [];
  const additions = add && [
    withFile(
      "adds keys in their neighbours' style, and removes them without a trace",
      sample,
      async ({ kdb }, file) => {
        const added = keysOf(add.keys, PARENT);
        await kdb.update(PARENT, (read) => read.append(added));
        assertFile(file, add.result);
        await kdb.update(PARENT, (read) => added.map(({ name }) => read.remove(name)));
        assertFile(file, sample);
      },
    ),
  ];
  return [
    changeTest("changes one value and no other byte", sample, result),
    ...variants,
    ...(additions ?? []),
    {
      name: "keeps an awkward value as one value, or refuses it by name",
      async run(): Promise<void> {
        for (const text of AWKWARD_TEXTS)
          await keepsOrRefuses(
            (key) => (key.value = text),
            (key) => key.value === text,
            JSON.stringify(text),
          );
      },
    },
    {
      name: "keeps bytes and metadata, or refuses them by name",
      async run(): Promise<void> {
        const bytes = Uint8Array.of(0, 255, 10);
        await keepsOrRefuses(
          (key) => (key.value = bytes),
          ({ value }) => value instanceof Uint8Array && Buffer.compare(value, bytes) === 0,
          "Bytes",
        );
        await keepsOrRefuses(
          (key) => key.setMeta("note", "x y"),
          (key) => key.getMeta("note") === "x y",
          "Metadata",
        );
      },
    },
  ];
}

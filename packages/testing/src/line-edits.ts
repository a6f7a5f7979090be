import assert from "node:assert/strict";
import { Key, type KeySet, type KeyValue } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { type MemoryFile, memoryFile, type MemoryFileOptions } from "./memory-file.js";
import { valuesOf } from "./values.js";

/** One or more whole lines of a generated file. */
export interface LinePiece {
  /** Without the last line end. */
  readonly text: string;
  /** The key that it sets, relative to the file's root. The last piece for a key counts. */
  readonly key?: string;
  /** The value that its key reads as. */
  readonly value?: KeyValue;
  /** A comment in `text`, which must outlast the key. */
  readonly comment?: string;
  /** It is a section's header, which may go with the section's last key. */
  readonly isHeader?: boolean;
}

/** Sets or adds a key, or removes it if there is no value. */
export interface LineEdit {
  /** The path from the file's root. */
  readonly key: string;
  /** Undefined removes the key. */
  readonly value: KeyValue | undefined;
}

/**
 * The body of a property test for a format of lines, for any generator of pieces and edits. It asserts that the file
 * reads as its pieces say, that it reads as intended after each batch of edits, that comments and untouched pieces
 * stay as they were and in order, and that adding keys and removing them again gives the old text.
 * Resolves to the edited text.
 */
export async function assertLineEdits(
  format: Plugin,
  pieces: readonly LinePiece[],
  batches: readonly (readonly LineEdit[])[],
  options?: MemoryFileOptions,
): Promise<string> {
  const original = pieces.map(({ text }) => `${text}\n`).join("");
  const model = new Map(pieces.flatMap(({ key, value }) => (key === undefined ? [] : [[key, value] as const])));
  const assertKeys = async (text: string): Promise<void> => {
    const fresh = await memoryFile(format, text, options);
    assert.deepEqual(valuesOf(await fresh.get(), fresh.parent), Object.fromEntries(model), JSON.stringify(text));
  };
  await assertKeys(original);

  const additions = batches.flat().filter(({ key, value }) => value !== undefined && !model.has(key));
  const undone = await memoryFile(format, original, options);
  await apply(undone, additions);
  for (const { key } of additions) await apply(undone, [{ key, value: undefined }]);
  assert.equal(undone.text, original, "Adding and removing keys left a trace");

  const file = await memoryFile(format, original, options);
  const touched = new Set<string | undefined>();
  for (const batch of batches) {
    await apply(file, batch);
    for (const { key, value } of batch) {
      touched.add(key);
      if (value === undefined) model.delete(key);
      else model.set(key, value);
    }
    await assertKeys(file.text);
  }
  assertInOrder(
    `\n${file.text}`,
    pieces.flatMap(({ text, key, comment, isHeader }) => {
      if (touched.has(key)) return comment ?? [];
      // Empty lines go with the sections that they set apart.
      return isHeader || text === "" ? [] : `\n${text}\n`;
    }),
  );
  return file.text;
}

function apply(file: MemoryFile, edits: readonly LineEdit[]): Promise<void> {
  return file.update((keys: KeySet) => {
    for (const { key, value } of edits) {
      const name = file.parent.join(key);
      const old = keys.lookup(name);
      if (value === undefined) keys.remove(name);
      else if (old) old.value = value;
      else keys.append(new Key(name, value));
    }
  });
}

function assertInOrder(text: string, parts: readonly string[]): void {
  let from = 0;
  for (const part of parts) {
    const at = text.indexOf(part, from);
    assert.ok(at !== -1, `${JSON.stringify(part)} is missing from ${JSON.stringify(text)}`);
    // One line's end is also what marks the start of the next.
    from = at + part.length - 1;
  }
}

import { Key, type KeySet } from "@elektra/core";
import { type KeyTree, keyTree } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { escapeField } from "./escaping.js";
import { DEFAULTS, type Field, FIELDS, type FileSystem, fileSystemNamer, isNumeric, keysOf } from "./file-systems.js";
import type { TableLine, Word } from "./read.js";

type Context = WriteContext<string, TableLine[]>;

export function write(keys: KeySet, context: Context): Edit[] {
  const { parent, document: lines, content, changes, expected } = context;
  for (const { after } of changes) if (after) checkKey(after, context);
  const table = keyTree(keys, context);
  const pending = new Set(table.changedParts());
  const edits: Edit[] = [];
  const result: FileSystem[] = [];

  for (const line of lines) {
    const part = line.name.baseName;
    const fileSystem = pending.delete(part) ? fileSystemOf(table.child(part), context) : line.fileSystem;
    if (fileSystem) result.push(fileSystem);
    edits.push(...(fileSystem ? changedFields(line, fileSystem) : [removal(line)]));
  }
  // Keys are sorted, so a mount point comes before those within it, as mount needs it.
  for (const part of pending) {
    const fileSystem = fileSystemOf(table.child(part), context) as FileSystem;
    result.push(fileSystem);
    edits.push({ start: content.length, end: content.length, text: newLine(fileSystem, lines.at(-1)?.words ?? []) });
  }

  // Names follow from the lines, whatever the keys were called.
  const nameOf = fileSystemNamer(parent);
  expected.cut(parent);
  expected.append(result.flatMap((fileSystem) => keysOf(nameOf(fileSystem), fileSystem)));
  const length = edits.reduce((sum, { start, end, text }) => sum + text.length - (end - start), content.length);
  if (length > 0) expected.append(new Key(parent));
  return edits;
}

function checkKey(key: Key, { parent, refuse }: Context): void {
  const depth = key.name.parts.length - parent.parts.length;
  const fault = key.value instanceof Uint8Array ? "holds bytes, but fstab holds text" : faultOf(key, depth);
  if (fault !== undefined) refuse(key, fault);
}

function faultOf({ name, text }: Key, depth: number): string | undefined {
  if (depth < 2) return text === "" ? undefined : "only groups other keys, and cannot have a value";
  const field: Field | undefined = FIELDS.find((candidate) => depth === 2 && candidate === name.baseName);
  if (!field) return `is not a field of a file system. Those are ${FIELDS.join(", ")}`;
  if (text === "" || text.includes("\0")) return "is empty or holds NUL, which no field of fstab can";
  return isNumeric(field) && !/^-?\d+$/.test(text) ? "must be a whole number" : undefined;
}

/** Undefined if none of its keys is left. */
function fileSystemOf(tree: KeyTree, { changes, refuse }: Context): FileSystem | undefined {
  if (!tree.key && !tree.hasChildren) return undefined;
  if (!tree.key && tree.keyChanged && changes.length === 1) {
    refuse(tree.name, "is a file system that still has fields. Remove them with it");
  }
  const part = tree.name.baseName;
  const implied: Partial<Record<Field, string>> = part.startsWith("/")
    ? { mpoint: part.replace(/:\d+$/, "") }
    : /^swap\d+$/.test(part)
      ? { mpoint: "none", type: "swap" }
      : {};
  return FIELDS.map(
    (field, at) =>
      tree.child(field).key?.text ??
      implied[field] ??
      DEFAULTS[at] ??
      refuse(tree.name.child(field), "is missing. A file system needs a device and an mpoint"),
  );
}

/** A field that the line left out brings those before it along. */
function changedFields({ words, fileSystem: old }: TableLine, fileSystem: FileSystem): Edit[] {
  const { end: lineEnd, gap } = words.at(-1) as Word;
  const count = fileSystem.findLastIndex((value, at) => value !== old[at]) + 1;
  return fileSystem.slice(0, count).flatMap((value, at) => {
    const word = words[at];
    if (!word) return { start: lineEnd, end: lineEnd, text: gap.charAt(0) + escapeField(value) };
    return value === old[at] ? [] : { start: word.start, end: word.end, text: escapeField(value) };
  });
}

function removal({ start, next, comment }: TableLine): Edit {
  return { start, end: comment?.start ?? next, text: "" };
}

/** Where the model pads its fields with spaces, the new ones start in the same columns. */
function newLine(fileSystem: FileSystem, model: readonly Word[]): string {
  const isPadded =
    model.slice(1).some(({ gap }) => gap.includes("  ")) && model.every(({ gap }) => !gap.includes("\t"));
  let line = model[0]?.gap ?? "";
  let column = 0;
  for (const [at, value] of fileSystem.entries()) {
    const word = model[at];
    column += word?.gap.length ?? 0;
    if (at > 0) line = isPadded ? `${line} `.padEnd(column) : line + ((word ?? model.at(-1))?.gap ?? " ");
    line += escapeField(value);
    column += word?.text.length ?? 0;
  }
  return `${line}\n`;
}

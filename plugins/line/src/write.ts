import { arrayIndex, arrayPart, Key, type KeyName, type KeySet } from "@elektra/core";
import type { Line } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";

export function rootKey(parent: KeyName, lineCount: number): Key {
  return new Key(parent, "", { array: arrayPart(lineCount - 1) });
}

/** Changes and removes lines in place. Every key that is not one of the old lines becomes a new last line. */
export function write(keys: KeySet, context: WriteContext<string, Line[]>): Edit[] {
  const { parent, document: lines, content, changes, expected, refuse, warn } = context;
  const edits: Edit[] = [];
  const values: (string | undefined)[] = lines.map(({ text }) => text);
  const added: Key[] = [];
  for (const { name, before, after } of changes) {
    if (after?.value instanceof Uint8Array) refuse(after, "holds bytes, but a line holds text. Mount base64 with it");
    if (name.equals(parent)) continue;
    if (after?.value === null) refuse(after, "is null, but a line holds text. Make it empty, or mount base64 with it");
    if (after && /[\r\n]/.test(after.text)) refuse(after, "holds a line break. Make a key for each line");
    const index = before && arrayIndex(name.baseName);
    if (index === undefined) added.push(after as Key);
    else {
      const { start, next } = lines[index] as Line;
      values[index] = after?.text;
      edits.push({ start, end: after ? next - 1 : next, text: after?.text ?? "" });
    }
  }

  const root = keys.lookup(parent);
  if (root?.text) warn(root, "stands for the list of lines, so its value is not stored. Set a key below it");
  const result = values.filter((value) => value !== undefined);
  for (const key of added) {
    const part = arrayPart(result.push(key.text) - 1);
    if (!key.name.equals(parent.child(part))) warn(key, `is stored as ${part}, because lines have only numbers`);
    edits.push({ start: content.length, end: content.length, text: `${key.text}\n` });
  }

  // Lines are numbered without gaps.
  expected.cut(parent);
  if (result.length > 0) expected.append(rootKey(parent, result.length));
  expected.append(result.map((value, index) => new Key(parent.child(arrayPart(index)), value)));
  return edits;
}

import { Key, type KeyName, type KeySet } from "@elektra/core";
import { editEntries, type KeyTree, keyTree, type Line } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { FIELD_NAME, inNamingOrder, isField, packageNamer } from "./names.js";
import type { Field, Paragraph } from "./read.js";

type Context = WriteContext<string, Paragraph[]>;

export function write(keys: KeySet, context: Context): Edit[] {
  const { parent, document: paragraphs, changes, expected, refuse } = context;
  for (const { after } of changes) if (after) checkKey(after, context);
  const root = keyTree(keys, context);
  const added = new Set(root.changedParts());
  const removed = new Set<Paragraph>();
  const edited = new Set<string>();
  const nameOf = packageNamer(parent);

  /** A package's key is implied by its fields, and its name by the paragraphs before it. */
  const expect = (tree: KeyTree, packageName: string): KeyName => {
    const fields = fieldsOf(tree);
    const name = nameOf(packageName, fields.find((key) => isField(key.name.baseName, "Architecture"))?.text);
    expected.append([new Key(name), ...fields.map((key) => key.withName(name.child(key.name.baseName)))]);
    return name;
  };
  expected.cut(parent);

  for (const paragraph of paragraphs) {
    const tree = root.child(paragraph.name.baseName);
    if (added.delete(tree.name.baseName) && !tree.key && !tree.hasChildren) {
      removed.add(paragraph);
      continue;
    }
    if (tree.changedParts().length > 0) edited.add(tree.name.baseName);
    else if (!tree.key && changes.length === 1) {
      refuse(tree.name, "is a package that still has fields. Remove them with it");
    }
    expect(tree, paragraph.packageName);
  }

  const newParagraphs = inNamingOrder(added).map((part) => {
    const tree = root.child(part);
    const packageName = part.replace(/:.*/s, "");
    if (!/^\S+$/.test(packageName)) refuse(tree.name, "cannot name a package: that is one word");
    const name = expect(tree, packageName);
    if (!name.equals(tree.name)) refuse(tree.name, `would be read as ${name.toString()}. Name it so`);
    return [`Package: ${packageName}`, ...fieldsOf(tree).map((key) => spell(key)), ""].join("\n");
  });

  const depth = parent.parts.length;
  const fieldChanges = changes.filter(
    ({ name: { parts } }) => parts.length > depth + 1 && edited.has(parts[depth] ?? ""),
  );
  const fieldEdits = editEntries<Field>(
    { ...context, changes: fieldChanges },
    {
      entries: paragraphs.flatMap(({ name, fields }) => (edited.has(name.baseName) ? fields : [])),
      change: ({ start, end, gap, value }, key) => ({
        start,
        end,
        text: spell(key, gap || (/^\S/.test(value) ? "" : " ")),
      }),
      add: (key) => spell(key),
    },
  );
  return [...fieldEdits, ...paragraphEdits(context, removed, newParagraphs)];
}

function fieldsOf(tree: KeyTree): Key[] {
  return tree.parts().flatMap((part) => tree.child(part).key ?? []);
}

function spell({ name, text }: Key, gap = " "): string {
  return `${name.baseName}:${text === "" ? "" : /^[ \t]/.test(text) ? "\n" : gap}${text}`;
}

function checkKey(key: Key, { parent, refuse }: Context): void {
  const [, label, deeper] = key.name.parts.slice(parent.parts.length);
  if (key.value instanceof Uint8Array) refuse(key, "holds bytes, but dpkg holds text");
  if (label === undefined) {
    if (key.text !== "") refuse(key, "stands for a package or a list of them. Set one of a package's fields");
  } else if (deeper !== undefined || !FIELD_NAME.test(label)) {
    refuse(key, "is not PACKAGE/Field, with a field's name of printable ASCII and no colon");
  } else if (isField(label, "Package")) refuse(key, "is the name of the key above it. Move that key instead");
  else if (/\n(?![ \t]+\S)/.test(key.text)) {
    refuse(
      key,
      'has a further line that is blank or not indented. Start each with a space, and write a blank one as " ."',
    );
  }
}

/**
 * One blank line belongs to each paragraph: the one after it in a file that ends with one, as dpkg's own do, and
 * otherwise the one before it. So adding a paragraph and removing it leaves no trace.
 */
function paragraphEdits({ content, document }: Context, removed: ReadonlySet<Paragraph>, texts: string[]): Edit[] {
  const isTerminated = content === "" || content === "\n" || content.endsWith("\n\n");
  const edits: Edit[] = [];
  // Removed paragraphs at the top of the file have no blank line before them to take.
  let top = 0;
  for (const { lines } of document.filter((paragraph) => removed.has(paragraph))) {
    let { start } = lines[0] as Line;
    let { next: end } = lines.at(-1) as Line;
    const text = lines.flatMap((line) => (line.text.startsWith("#") ? `${line.text}\n` : [])).join("");
    if (text === "" && (isTerminated || start === top)) {
      if (content[end] === "\n") end++;
      top = end;
    } else if (text === "" && content[start - 2] === "\n") start--;
    edits.push({ start, end, text });
  }
  const separated = texts.map((text, at) =>
    isTerminated ? `${text}\n` : at === 0 && top === content.length ? text : `\n${text}`,
  );
  return [...edits, { start: content.length, end: content.length, text: separated.join("") }];
}

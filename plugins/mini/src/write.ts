import type { Key, KeySet } from "@elektra/core";
import { editEntries } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import type { Dialect } from "./dialect.js";
import { encodeJavaName, encodePath, encodeValue, spellingOf } from "./escapes.js";
import type { Property } from "./read.js";

export function write(keys: KeySet, context: WriteContext<string, Property[], Dialect>): Edit[] {
  const { content, document, parent, state } = context;
  // A file of nothing but entries goes with all of them, as libelektra's users expect, remarks on their lines included.
  const isAllEntries = document.every(
    ({ indent, start }, at) => start - indent.length === (document[at - 1]?.next ?? 0),
  );
  if (keys.size === 0 && isAllEntries && document.at(-1)?.next === content.length) {
    return [{ start: 0, end: content.length, text: "" }];
  }
  const spelling = spellingOf(content, state);
  const nameOf = ({ name }: Key): string =>
    state === "java"
      ? encodeJavaName(name.parts.slice(parent.parts.length).join("/"), spelling)
      : encodePath(name.relativeTo(parent), spelling);

  const edits = editEntries(context, {
    entries: document,
    change({ separator, valueStart, end }, key) {
      const lead = separator === "" ? "=" : balanced(separator).slice(separator.length);
      return { start: valueStart, end, text: (key.text === "" ? "" : lead) + encodeValue(key.text, spelling) };
    },
    add(key, neighbour) {
      const name = nameOf(key);
      const separator = balanced(neighbour?.separator.replace(/\\\n.*/s, "").replace(/\s{2,}/g, " ") ?? "");
      // White space alone separates nothing from an empty name.
      const fits = separator.includes("=") || (name !== "" && separator !== "");
      return (neighbour?.indent ?? "") + name + (fits ? separator : "=") + encodeValue(key.text, spelling);
    },
  });
  // A backslash that ends the file continues nothing, but it would continue into a new line.
  const last = document.at(-1);
  const dangles = last?.end === content.length - 1 && /(?<!\\)(?:\\\\)*\\$/.test(content.slice(last.start, last.end));
  const isAppended = edits.some(({ start }) => start === content.length);
  const isUntouched = !edits.some(({ start, end }) => start < content.length && end >= content.length - 1);
  return dangles && isAppended && isUntouched ? [...edits, { start: last.end - 1, end: last.end, text: "" }] : edits;
}

/** An empty value often stands without the space that follows the sign elsewhere. */
function balanced(separator: string): string {
  return /^\s+=$/.test(separator) ? `${separator} ` : separator;
}

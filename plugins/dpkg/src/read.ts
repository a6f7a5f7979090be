import { Key, type KeyName } from "@elektra/core";
import { type Entry, type Line, splitLines } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { FIELD_NAME, isField, packageNamer } from "./names.js";

export interface Field extends Entry {
  readonly value: string;
  /** The white space after the colon. */
  readonly gap: string;
}

export interface Paragraph {
  readonly name: KeyName;
  readonly packageName: string;
  /** With the one for Package, which has no key. */
  readonly fields: readonly Field[];
  /** With its comments. */
  readonly lines: readonly Line[];
}

type UnnamedField = Omit<Field, "name"> & { readonly label: string };

export function read(text: string, context: ReadContext): Paragraph[] {
  const { parent, add, warn } = context;
  const nameOf = packageNamer(parent);
  const paragraphs: Paragraph[] = [];
  for (const lines of groupLines(text)) {
    const found = readFields(lines, context);
    const valueOf = (label: string): string | undefined =>
      found.findLast((field) => isField(field.label, label))?.value;
    const packageName = valueOf("Package");
    if (!packageName || packageName.includes("\0")) {
      if (found[0]) warn("This paragraph is passed over. Give it a Package field with a name", found[0].start);
      continue;
    }
    const name = nameOf(packageName, valueOf("Architecture"));
    const fields = found.map((field) => ({ ...field, name: name.child(field.label) }));
    for (const field of fields) {
      const key = isField(field.label, "Package") ? new Key(name) : new Key(field.name, field.value);
      add(key, field.start + field.label.length + 1 + field.gap.length);
    }
    paragraphs.push({ name, packageName, fields, lines });
  }
  return paragraphs;
}

/** The runs of lines between blank ones. */
function groupLines(text: string): Line[][] {
  const groups: Line[][] = [[]];
  for (const line of splitLines(text)) {
    if (/^[ \t]*$/.test(line.text)) groups.push([]);
    else groups.at(-1)?.push(line);
  }
  return groups;
}

function readFields(lines: readonly Line[], { fail }: ReadContext): UnnamedField[] {
  const fields: UnnamedField[] = [];
  let comments = "";
  for (const { text, start, next } of lines) {
    if (text.startsWith("#")) {
      comments += `${text}\n`;
      continue;
    }
    if (/^[ \t]/.test(text)) {
      const field =
        fields.pop() ?? fail("This line is indented, but continues no field. Remove the indentation", start);
      // A value that starts on its second line shows that by its leading space.
      const value = field.value === "" ? text : `${field.value}\n${text}`;
      fields.push({ ...field, value, end: next - 1, next, comments: (field.comments ?? "") + comments });
    } else {
      const label = text.slice(0, Math.max(text.indexOf(":"), 0));
      if (!FIELD_NAME.test(label)) fail("Write a field as Name: value, and indent the lines that continue it", start);
      const rest = text.slice(label.length + 1);
      const value = rest.trim();
      const gap = rest.slice(0, rest.length - rest.trimStart().length);
      fields.push({ label, value, gap, start, end: start + label.length + 1 + gap.length + value.length, next });
    }
    comments = "";
  }
  return fields;
}

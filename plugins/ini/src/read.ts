import { arrayPart, Key, type KeyName } from "@elektra/core";
import { type Entry, MAX_DEPTH, type Section } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import type { Dialect } from "./dialect.js";
import { parseHeader } from "./headers.js";
import { indentOf, restOfLine } from "./lines.js";

/** One line of a setting. Its name is that of an array element, even if it is the setting's only line. */
export interface IniEntry extends Entry {
  readonly value: string | null;
  readonly indent: string;
  /** Whether `[]` follows the name, which makes an array in PHP. */
  readonly hasBrackets: boolean;
  readonly nameEnd: number;
  readonly valueStart: number;
}

/** All lines with one name in the sections of one name. */
export interface Setting {
  readonly name: KeyName;
  readonly entries: IniEntry[];
}

export interface IniDocument {
  readonly entries: readonly IniEntry[];
  readonly sections: readonly Section[];
  readonly settings: ReadonlyMap<string, Setting>;
  readonly usesSubsections: boolean;
}

export function read(text: string, context: ReadContext<Dialect>): IniDocument {
  const { parent, add, fail } = context;
  if (text.includes("\0")) fail("An INI file cannot hold a NUL character. Remove it", text.indexOf("\0"));
  const entries: IniEntry[] = [];
  const sections: Section[] = [];
  const settings = new Map<string, Setting>();
  let usesSubsections = false;
  let section = parent;
  for (let at = 0, next; at < text.length; at = next) {
    const whole = restOfLine(text, at);
    const indent = indentOf(whole);
    const line = whole.trim();
    const start = at + indent.length;
    next = at + whole.length + 1;
    // MySQL has directives such as !include.
    if (/^(?:[;#!]|$)/.test(line)) continue;
    if (line.startsWith("[")) {
      const header = parseHeader(line) ?? fail("A header is [name], alone on its line. Correct this one", start);
      if (header.parts.length > MAX_DEPTH) fail(`This section is more than ${MAX_DEPTH} levels deep`, start);
      section = header.parts.reduce((name, part) => name.child(part), parent);
      sections.push({ name: section.toString(), start: at, next, stays: header.hasComment });
      usesSubsections ||= header.hasSubsection;
      continue;
    }
    const { label, ...rest } = readEntry(text, start, line, indent, context);
    const name = section.child(label);
    const setting = settings.get(name.toString()) ?? { name, entries: [] };
    const entry = { ...rest, name: name.child(arrayPart(setting.entries.length)) };
    settings.set(name.toString(), setting);
    setting.entries.push(entry);
    entries.push(entry);
    next = entry.next;
  }

  for (const { name, entries: lines } of settings.values()) {
    const [first] = lines as [IniEntry];
    if (lines.length === 1 && !first.hasBrackets) add(new Key(name, first.value), first.valueStart);
    else {
      add(new Key(name, "", { array: arrayPart(lines.length - 1) }), first.start);
      for (const line of lines) add(new Key(line.name, line.value), line.valueStart);
    }
  }
  return { entries, sections, settings, usesSubsections };
}

function readEntry(
  text: string,
  start: number,
  line: string,
  indent: string,
  { state: dialect, fail }: ReadContext<Dialect>,
): Omit<IniEntry, "name"> & { label: string } {
  const beforeComment = line.slice(0, dialect.inlineComment?.exec(line)?.index);
  const assignment = dialect.assignment.exec(beforeComment);
  const written = (assignment?.[1] ?? beforeComment).trimEnd();
  const hasBrackets = written.endsWith("[]");
  const label = hasBrackets ? written.slice(0, -2) : written;
  if (label === "") fail("This value has no name. Give it one, or start the line with ; to make it a comment", start);
  const nameEnd = start + written.length;
  const lineOf = (end: number): Omit<IniEntry, "name" | "value" | "valueStart"> & { label: string } => {
    return { label, start, end, next: text.indexOf("\n", end) + 1, indent, hasBrackets, nameEnd };
  };
  if (!assignment) return { ...lineOf(nameEnd), value: null, valueStart: nameEnd };

  const afterSign = start + assignment[0].length;
  const first = afterSign + indentOf(restOfLine(text, afterSign)).length;
  const { text: value, end, comments, fault } = dialect.scan(text, { start: first, indent });
  if (fault !== undefined) fail(fault, end);
  // An empty value leaves the space before a comment to the comment.
  if (end === first && text[first] !== "\n") return { ...lineOf(afterSign), value, valueStart: afterSign };
  return { ...lineOf(end), value, valueStart: first, comments };
}

import { Key, type KeyName } from "@elektra/core";
import { type Entry, type Line, MAX_DEPTH, type Section, splitLines } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { decode } from "./escapes.js";

export interface KConfigEntry extends Entry {
  readonly indent: string;
  readonly label: string;
  readonly flags: string;
  readonly value: string;
  readonly labelEnd: number;
  readonly valueStart: number;
}

export interface Group extends Section {
  readonly flags: string;
  readonly flagsStart: number;
  readonly flagsEnd: number;
}

export interface KConfigDocument {
  readonly entries: readonly KConfigEntry[];
  readonly groups: readonly Group[];
}

const FLAGS = /\[\$([^[\]]*)\]/g;

const lettersOf = (text: string): string => Array.from(text.matchAll(FLAGS), ([, letters]) => letters).join("");
const metadataOf = (flags: string): Record<string, string> => (flags === "" ? {} : { kconfig: flags });

/** KConfig trims ASCII white space only. */
function trimmed(text: string): { text: string; start: number; end: number } {
  let start = 0;
  let end = text.length;
  while (text[start] === " " || text[start] === "\t") start++;
  while (end > start && (text[end - 1] === " " || text[end - 1] === "\t")) end--;
  return { text: text.slice(start, end), start, end };
}

export function read(text: string, context: ReadContext): KConfigDocument {
  const entries: KConfigEntry[] = [];
  const groups: Group[] = [];
  let current = context.parent;
  for (const line of splitLines(text)) {
    if (/^\s*(?:#|$)/.test(line.text)) continue;
    if (/^[ \t]*\[/.test(line.text)) {
      const { key, group } = readHeader(line, context);
      current = key;
      groups.push(group);
      if (group.flags !== "") context.add(new Key(key, "", metadataOf(group.flags)), line.start);
    } else {
      const entry = readEntry(line, current, context);
      entries.push(entry);
      context.add(new Key(entry.name, entry.value, metadataOf(entry.flags)), entry.valueStart);
    }
  }
  return { entries, groups };
}

function childOf(parent: KeyName, raw: string, offset: number, { fail }: ReadContext): KeyName {
  const part = decode(raw);
  return part === "" || part.includes("\0")
    ? fail("This name is empty or holds NUL. Correct it", offset)
    : parent.child(part);
}

function readHeader({ text, start, next }: Line, context: ReadContext): { key: KeyName; group: Group } {
  const [, indent = "", path = "", flags = ""] =
    /^([ \t]*)((?:\[(?!\$)[^\]]*\])*)((?:\[\$[^[\]]*\])*)\s*$/.exec(text) ??
    context.fail("A header is [group] or [group][subgroup], alone on its line. Correct this one", start);
  const parts = path === "" ? [] : path.slice(1, -1).split("][");
  if (parts.length > MAX_DEPTH) context.fail(`This group is more than ${MAX_DEPTH} levels deep`, start);
  const key = parts.reduce((name, part) => childOf(name, part, start, context), context.parent);
  const flagsStart = start + indent.length + path.length;
  const group = { name: key.toString(), start, next, flags: lettersOf(flags), flagsStart };
  return { key, group: { ...group, flagsEnd: flagsStart + flags.length } };
}

function readEntry({ text, start, next }: Line, group: KeyName, context: ReadContext): KConfigEntry {
  const equals = text.indexOf("=");
  const written = trimmed(equals === -1 ? text : text.slice(0, equals));
  const rest = equals === -1 ? undefined : trimmed(text.slice(equals + 1));
  const label = trimmed(written.text.replace(FLAGS, "")).text;
  const labelEnd = start + written.end;
  return {
    name: childOf(group, label, start, context),
    start: start + written.start,
    end: rest ? start + equals + 1 + rest.end : labelEnd,
    next,
    indent: text.slice(0, written.start),
    label,
    flags: lettersOf(written.text),
    value: decode(rest?.text ?? ""),
    labelEnd,
    valueStart: rest ? start + equals + 1 + rest.start : labelEnd,
  };
}

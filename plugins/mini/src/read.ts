import { Key, KeyName } from "@elektra/core";
import { type Entry, entryName } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import type { Dialect } from "./dialect.js";
import { decodePath, decodeValue } from "./escapes.js";

export interface Property extends Entry {
  readonly indent: string;
  /** What stands between name and value. Empty if the name stands alone. */
  readonly separator: string;
  readonly valueStart: number;
}

/** Offsets into one logical line, which starts with the name. */
interface Parts {
  readonly nameEnd: number;
  readonly valueStart: number;
  readonly valueEnd: number;
}

const isSpace = (character: string | undefined): boolean => " \t\f".includes(character ?? "x");

export function read(text: string, context: ReadContext<Dialect>): Property[] {
  const { state: dialect, add, warn } = context;
  const properties: Property[] = [];
  let lineNumber = 1;
  for (let lineStart = 0, next; lineStart < text.length; lineStart = next) {
    let start = lineStart;
    while (isSpace(text[start])) start++;
    // A backslash that continues nothing leaves an empty line.
    const signs = dialect === "java" ? "#!\n" : "#!;\n";
    const isComment = signs.includes(text.charAt(start)) || text.startsWith("\\\n", start);
    const end = isComment ? text.indexOf("\n", start) : logicalEnd(text, start, dialect);
    const line = text.slice(start, end);
    const parts = isComment ? undefined : dialect === "java" ? splitJava(line) : splitElektra(line);
    next = end + 1;
    if (parts) {
      const name = nameOf(line.slice(0, parts.nameEnd), start, context);
      const valueStart = start + parts.valueStart;
      add(new Key(name, decodeValue(line.slice(parts.valueStart, parts.valueEnd), dialect)), valueStart);
      const separator = line.slice(parts.nameEnd, parts.valueStart);
      const indent = text.slice(lineStart, start);
      properties.push({ name, start, end: start + parts.valueEnd, next, indent, separator, valueStart });
    } else if (!isComment) {
      warn(`Line ${lineNumber}: '${line.trimEnd()}' is not a valid key value pair`, start);
    }
    lineNumber += line.split("\n").length;
  }
  return properties;
}

/** The first line end that no backslash escapes. A comment ends at the next one, whatever stands before it. */
function logicalEnd(text: string, start: number, dialect: Dialect): number {
  for (let at = start; at < text.length - 1; at++) {
    if (text[at] === "\n") return at;
    if (text[at] === "\\") at++;
    else if (dialect === "elektra" && startsComment(text, at)) return text.indexOf("\n", at);
  }
  return text.length - 1;
}

/** Whether the character at `at` is white space, and a comment follows it. */
function startsComment(text: string, at: number): boolean {
  return isSpace(text[at]) && (text[at + 1] === "#" || text[at + 1] === ";");
}

/** The first offset from `start` that is no part of an escape and passes the test, or else the line's length. */
function find(line: string, start: number, test: (at: number) => boolean): number {
  for (let at = start; at < line.length; at++) {
    if (line[at] !== "\\") {
      if (test(at)) return at;
    } else if (line[++at] === "\n") while (isSpace(line[at + 1])) at++;
  }
  return line.length;
}

function skipSpace(line: string, start: number): number {
  let at = start;
  while (isSpace(line[at]) || line.startsWith("\\\n", at)) at += line[at] === "\\" ? 2 : 1;
  return at;
}

/** Where the text before `end` ends, without the white space that is not escaped. */
function trimmedEnd(line: string, start: number, end: number): number {
  let last = start;
  for (let at = start; at < end; at++) {
    if (line[at] === "\\") last = Math.min(++at + 1, end);
    else if (!isSpace(line[at])) last = at + 1;
  }
  return last;
}

function splitJava(line: string): Parts {
  const nameEnd = find(line, 0, (at) => "=: \t\f".includes(line.charAt(at)));
  const sign = skipSpace(line, nameEnd);
  const valueStart = line[sign] === "=" || line[sign] === ":" ? skipSpace(line, sign + 1) : sign;
  return { nameEnd, valueStart, valueEnd: line.length };
}

function splitElektra(line: string): Parts | undefined {
  const comment = find(line, 0, (at) => startsComment(line, at));
  const equals = find(line, 0, (at) => line[at] === "=");
  const sign = equals < comment ? equals : find(line, 0, (at) => line[at] === ":");
  if (sign >= comment) return undefined;
  const valueStart = Math.min(skipSpace(line, sign + 1), comment);
  return { nameEnd: trimmedEnd(line, 0, sign), valueStart, valueEnd: trimmedEnd(line, valueStart, comment) };
}

function nameOf(raw: string, offset: number, context: ReadContext<Dialect>): KeyName {
  const { parent, state, fail } = context;
  if (state === "elektra") return entryName(decodePath(raw), offset, context);
  const name = decodeValue(raw, state);
  if (name.includes("\0")) fail("A name cannot hold a NUL character. Remove it", offset);
  if (!name.includes("/")) return name === "" ? parent : parent.child(name);
  // Unlike in a key path, two slashes and dots mean nothing special, so that a URL can be a name.
  return KeyName.of(parent.namespace, [...parent.parts, ...name.split("/")]);
}

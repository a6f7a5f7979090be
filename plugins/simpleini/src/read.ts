import { Key } from "@elektra/core";
import { type Entry, entryName, splitLines } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import type { Template } from "./template.js";
import { decodeValue } from "./values.js";

export interface Pair extends Entry {
  readonly indent: string;
  readonly separator: string;
  readonly valueStart: number;
  readonly valueEnd: number;
}

export function read(text: string, context: ReadContext<Template>): Pair[] {
  const pairs: Pair[] = [];
  for (const { text: line, start, next } of splitLines(text)) {
    const parts = splitLine(line, context.state);
    if (parts) {
      const { indent, path, separator, value, valueStart: column } = parts;
      const name = entryName(path, start, context);
      const valueStart = start + column;
      context.add(new Key(name, decodeValue(value)), valueStart);
      const span = { start: start + indent.length, end: start + line.length, next };
      pairs.push({ ...span, name, indent, separator, valueStart, valueEnd: valueStart + value.length });
    } else if (!/^\s*(?:[#;]|$)/.test(line)) {
      context.warn("This line is not in the format of the others, so it is passed over. Start a comment with #", start);
    }
  }
  return pairs;
}

interface Parts {
  readonly indent: string;
  readonly path: string;
  readonly separator: string;
  readonly value: string;
  readonly valueStart: number;
}

/** Any amount of white space may stand where the template has some, and around the name. */
export function splitLine(line: string, template: Template): Parts | undefined {
  const prefix = template.prefix.trim();
  const sign = template.separator.trim();
  const skipSpace = (from: number): number => from + line.slice(from).search(/\S|$/);
  const first = skipSpace(0);
  const bodyEnd = line.length - template.suffix.length;
  const isComment = prefix === "" && /^(?:[#;]|$)/.test(line.slice(first));
  if (isComment || !line.startsWith(prefix, first) || !line.endsWith(template.suffix)) return undefined;

  const nameStart = skipSpace(first + prefix.length);
  const found = sign === "" ? line.slice(nameStart).search(/\s/) : line.slice(nameStart).indexOf(sign);
  const afterSign = nameStart + found + sign.length;
  if (found === -1 || afterSign > bodyEnd) return undefined;
  const path = line.slice(nameStart, nameStart + found).trimEnd();
  const valueStart = Math.min(skipSpace(afterSign), bodyEnd);
  const separator = path === "" ? template.separator : line.slice(nameStart + path.length, valueStart);
  const indent = path === "" || /^\s/.test(template.prefix) ? "" : line.slice(0, first);
  return { indent, path, separator, value: line.slice(valueStart, bodyEnd), valueStart };
}

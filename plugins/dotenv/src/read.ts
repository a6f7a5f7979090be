import { Key } from "@elektra/core";
import type { Entry } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { scanValue } from "./scan.js";

export interface Variable extends Entry {
  /** The indentation, and `export`. */
  readonly lead: string;
  readonly separator: string;
  readonly valueStart: number;
}

const ASSIGNMENT = /^([ \t]*)(export[ \t]+)?([\w.-]+)([ \t]*=|:(?=[ \t]))([ \t]*)/;

export function read(text: string, { parent, add, fail, warn }: ReadContext): Variable[] {
  const variables: Variable[] = [];
  for (let at = 0, next; at < text.length; at = next) {
    next = text.indexOf("\n", at) + 1;
    const line = text.slice(at, next);
    const match = ASSIGNMENT.exec(line);
    if (!match) {
      // A shell may export a variable in a line of its own.
      if (!/^\s*(?:#|$|export\s[\w\s]*$)/.test(line)) warn("This line is not NAME=value, so it is passed over", at);
      continue;
    }
    const [head, indent = "", keyword = "", label = "", sign = "", space = ""] = match;
    const first = at + head.length;
    const value = scanValue(text, first) ?? fail("This quote is never closed. Close it", first);
    // An empty value leaves the space before a comment to the comment.
    const isEmpty = value.end === first && text[first] === "#";
    const valueStart = isEmpty ? first - space.length : first;
    const end = isEmpty ? valueStart : value.end;
    const name = parent.child(label);
    const separator = isEmpty ? sign : sign + space;
    next = text.indexOf("\n", end) + 1;
    add(new Key(name, value.text), valueStart);
    variables.push({ name, start: at + indent.length, end, next, lead: indent + keyword, separator, valueStart });
  }
  return variables;
}

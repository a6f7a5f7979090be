import { indentedSpelling, scanContinued, scanIndented } from "./continuation.js";
import type { Place, Value } from "./dialect.js";
import { indentOf, isComment, restOfLine } from "./lines.js";

// What most INI files mean, where nothing tells which program reads them.

/** A value wholly in quotes. A backslash escapes a quote, unless that one ends the value, as in "C:\dir\". */
const QUOTED = /^(?:"([^"]*(?:(?<=\\)"[^"]*)*)"|'([^']*)')(?=\s*(?:[;#]|$))/;
const CONTINUED = /(?:^|\s)\\$/;

export function scanGeneric(text: string, place: Place): Value {
  const { start, indent } = place;
  const line = restOfLine(text, start);
  const quoted = QUOTED.exec(line);
  if (quoted) return { text: quoted[1]?.replaceAll('\\"', '"') ?? quoted[2] ?? "", end: start + quoted[0].length };

  const value = line.slice(0, commentStart(line, /\s/.test(text.charAt(start - 1)))).trimEnd();
  const below = start + line.length + 1;
  const next = restOfLine(text, below);
  const isDeeper = next.trim() !== "" && indentOf(next).length > indent.length;
  // A path on Windows may end in a backslash, too.
  if (value === line && value.endsWith("\\") && below < text.length && (isDeeper || CONTINUED.test(value))) {
    return scanUpToComment(text, start);
  }
  // Sloppy indentation must not make an entry or a header a part of the value before it.
  const continues = isDeeper && !isComment(next) && !/^\s*(?:\[|[\w .[\]-]+(?:=(?!=)|: ))/.test(next);
  return continues && value === line.trimEnd() ? scanIndented(text, place) : { text: value, end: start + value.length };
}

/** A continued value, whose last line may have a comment. */
function scanUpToComment(text: string, start: number): Value {
  const whole = scanContinued(text, start, "systemd");
  if (whole.fault !== undefined) return whole;
  const lastLine = text.lastIndexOf("\n", whole.end - 1) + 1;
  const cut = lastLine + commentStart(text.slice(lastLine, whole.end), false);
  const value = scanContinued(`${text.slice(start, cut)}\n`, 0, "systemd");
  return { ...value, end: start + value.end };
}

/** `;` after white space, or `#` with white space on both sides, outside of double quotes. So `#fff` is a value. */
function commentStart(line: string, followsSpace: boolean): number {
  for (const { 0: found, index } of line.matchAll(/"[^"]*"|;|#(?!\S)/g)) {
    if (found.length === 1 && (index === 0 ? followsSpace : /\s/.test(line.charAt(index - 1)))) return index;
  }
  return line.length;
}

export function genericSpellings(value: string, old: string, indent: string): string[] {
  // Few programs know indented lines. Others would take them for entries, so only such a value gets new ones.
  if (value.includes("\n")) return /(?<!\\)\n/.test(old) ? [indentedSpelling(value, old, indent)] : [];
  const double = `"${value.replaceAll('"', '\\"')}"`;
  const single = `'${value}'`;
  const kept = QUOTED.test(old) ? [old.startsWith('"') ? double : single] : [];
  const bare = CONTINUED.test(value) ? [] : [value];
  return [...kept, ...bare, ...(value.includes('"') ? [single, double] : [double])];
}

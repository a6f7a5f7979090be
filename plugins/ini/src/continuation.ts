import type { Place, Value } from "./dialect.js";
import { indentOf, isComment, restOfLine } from "./lines.js";

/**
 * A value that is taken as it stands, and goes on after a backslash at the end of a line. White space around the break
 * becomes one space. systemd makes a space of the backslash as well, and passes over comments between the lines.
 */
export function scanContinued(text: string, start: number, rules: "samba" | "systemd"): Value {
  const pieces: string[] = [];
  let comments = "";
  let end = start;
  let isApart = false;
  for (let at = start, goesOn = true; goesOn && at < text.length;) {
    const line = restOfLine(text, at);
    if (at > start && rules === "systemd" && isComment(line)) comments += `${line}\n`;
    else {
      const kept = line.trimEnd();
      // systemd takes two backslashes for an escaped one.
      goesOn = rules === "samba" ? line.endsWith("\\") : countBackslashes(line) % 2 === 1;
      const piece = goesOn ? kept.slice(0, -1) : kept;
      if (piece.trim() !== "")
        pieces.push(pieces.length > 0 && (isApart || /^\s/.test(piece)) ? " " : "", piece.trim());
      isApart = rules === "systemd" || /\s$/.test(piece);
      end = at + kept.length;
    }
    at += line.length + 1;
    if (goesOn && at >= text.length)
      return { text: "", end, fault: "The last line is continued. Remove its backslash" };
  }
  return { text: pieces.join(""), end, comments };
}

function countBackslashes(line: string): number {
  let count = 0;
  while (line[line.length - 1 - count] === "\\") count++;
  return count;
}

/** A value that goes on in the lines that are indented more than its name, as Python's configparser reads it. */
export function scanIndented(text: string, { start, indent }: Place): Value {
  const first = restOfLine(text, start);
  const lines = [first.trimEnd()];
  let end = start + first.trimEnd().length;
  let comments = "";
  // Comments and empty lines are inside the value only if more of it follows.
  let pending = { comments: "", emptyLines: 0 };
  for (let at = start + first.length + 1; at < text.length;) {
    const line = restOfLine(text, at);
    if (isComment(line)) pending.comments += `${line}\n`;
    else if (line.trim() === "") pending.emptyLines++;
    else if (indentOf(line).length <= indent.length) break;
    else {
      lines.push("\n".repeat(pending.emptyLines) + line.trim());
      comments += pending.comments;
      pending = { comments: "", emptyLines: 0 };
      end = at + line.trimEnd().length;
    }
    at += line.length + 1;
  }
  return { text: lines.join("\n").trimStart(), end, comments };
}

/** Lays the value's lines out as those of the old one are. */
export function indentedSpelling(value: string, old: string, indent: string): string {
  const deeper = /\n([ \t]+)[^\s;#]/.exec(old)?.[1] ?? `${indent}    `;
  const startsBelow = old.startsWith("\n") && value !== "";
  return (startsBelow ? `\n${value}` : value).replace(/\n(?=[^\n])/g, `\n${deeper}`);
}

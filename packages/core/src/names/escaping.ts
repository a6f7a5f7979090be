import { ElektraError, ErrorCode } from "../errors.js";
import { isUnpaddedIndex, padIndex } from "./array.js";

/** Finds all that may keep a name from being canonical, except its backslashes. Most names have none of it. */
const SPECIAL = /\0|\/(?:\/|$|\.|%$|#\d\d)/;

/** Whether the name is sure to be canonical, once its namespace is known to be. It errs towards false. */
export function isCanonical(name: string): boolean {
  for (let at = name.indexOf("\\"); at !== -1; at = name.indexOf("\\", at + 2)) {
    if (name[at + 1] !== "/" && name[at + 1] !== "\\") return false;
  }
  return !SPECIAL.test(name);
}

export function invalidName(name: string, reason: string): ElektraError {
  return new ElektraError(ErrorCode.Syntactic, `${JSON.stringify(name)} is not a valid key name: ${reason}`, {
    module: "core",
  });
}

/** Whether the part means something else than itself, unless a backslash precedes it. */
function isReserved(part: string): boolean {
  return part === "." || part === ".." || part === "%" || isUnpaddedIndex(part);
}

export function escapePart(part: string): string {
  if (part === "") return "%";
  if (part.includes("/") || part.includes("\\")) return part.replaceAll("\\", "\\\\").replaceAll("/", "\\/");
  return isReserved(part) ? `\\${part}` : part;
}

/** The unescaped parts of a name whose path starts at `start`, with `.` and `..` resolved. */
export function splitName(name: string, start: number): string[] {
  const parts: string[] = [];
  let part = "";
  for (const piece of name.slice(start + 1).split("/")) {
    part += piece;
    if (endsInEscape(piece)) {
      part += "/";
      continue;
    }
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(unescapePart(part, name));
    part = "";
  }
  if (part !== "") throw invalidName(name, "it ends in a backslash. Write one as \\\\");
  return parts;
}

function endsInEscape(piece: string): boolean {
  let at = piece.length;
  while (piece[at - 1] === "\\") at--;
  return (piece.length - at) % 2 === 1;
}

function unescapePart(part: string, name: string): string {
  if (part === "%") return "";
  if (!part.includes("\\")) return isUnpaddedIndex(part) ? padIndex(part.slice(1)) : part;
  if (part.startsWith("\\") && isReserved(part.slice(1))) return part.slice(1);
  let text = "";
  let from = 0;
  for (let at = part.indexOf("\\"); at !== -1; at = part.indexOf("\\", at + 2)) {
    if (part[at + 1] !== "/" && part[at + 1] !== "\\") {
      throw invalidName(name, `${part.slice(at, at + 2)} is not an escape sequence here. Write a backslash as \\\\`);
    }
    text += part.slice(from, at);
    from = at + 1;
  }
  return text + part.slice(from);
}

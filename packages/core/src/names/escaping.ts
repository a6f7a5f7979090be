import { ElektraError, ErrorCode } from "../errors.js";
import { isUnpaddedIndex, padIndex } from "./array.js";

/** Finds all that may keep a path from being canonical and free of escapes. Most paths have none of it. */
const SPECIAL_IN_PATH = /[\\\0]|\/(?:\/|$|[.%]|#\d\d)/;
const SPECIAL_IN_PART = /[\\/]|^[.%#]/;

export function isPlainPath(path: string): boolean {
  return !SPECIAL_IN_PATH.test(path);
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
  if (!SPECIAL_IN_PART.test(part)) return part;
  return isReserved(part) ? `\\${part}` : part.replace(/[\\/]/g, "\\$&");
}

/** The unescaped parts of a name whose path starts at `start`, with `.` and `..` resolved. */
export function splitName(name: string, start: number): string[] {
  const parts: string[] = [];
  for (let from = start + 1, to = from; from < name.length; from = ++to) {
    while (to < name.length && name[to] !== "/") to += name[to] === "\\" ? 2 : 1;
    const part = name.slice(from, to);
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(unescapePart(part, name));
  }
  return parts;
}

function unescapePart(part: string, name: string): string {
  if (part === "%") return "";
  if (isUnpaddedIndex(part)) return padIndex(part.slice(1));
  if (part.startsWith("\\") && isReserved(part.slice(1))) return part.slice(1);
  return part.replace(/\\(.?)/gs, (sequence, character: string) => {
    if (character === "\\" || character === "/") return character;
    throw invalidName(name, `${sequence} is not an escape sequence here. Write a backslash as \\\\`);
  });
}

import { arrayIndex, arrayPart, type Key } from "@elektra/core";

// A comment is handled as it is spelled: with the white space before its #. An empty line counts as one too.

/** What belongs to a host, or to the end of the file. */
export interface Comments {
  /** Empty if there is none. */
  readonly inline: string;
  readonly above: readonly string[];
}

export function isComment(line: string): boolean {
  return /^\s*(?:#|$)/.test(line);
}

/** `comment/#0` is the one on the host's line, and is always there. The others count from the top. */
export function commentMetadata({ inline, above }: Comments): Record<string, string> {
  const metadata: Record<string, string> = {};
  for (const [index, comment] of [inline, ...above].entries()) {
    const name = `comment/${arrayPart(index)}`;
    const sign = comment.indexOf("#");
    metadata[name] = sign === -1 ? "" : comment.slice(sign + 1);
    if (sign === -1) continue;
    metadata[`${name}/start`] = "#";
    metadata[`${name}/space`] = String(sign);
  }
  return metadata;
}

/** Undefined for a key without any such metadata: it was made anew, and says nothing about comments. */
export function commentsOf(key: Key | undefined): Comments | undefined {
  const entries = key?.metaEntries().filter(([name]) => name.startsWith("comment/")) ?? [];
  if (!key || entries.length === 0) return undefined;
  const spell = (name: string, defaultSpace: number): string => {
    const text = key.getMeta(name);
    if (text === undefined || (text === "" && !key.getMeta(`${name}/start`))) return "";
    return `${" ".repeat(Number(key.getMeta(`${name}/space`) ?? defaultSpace))}#${text}`;
  };
  const above = entries.filter(([name]) => /^comment\/#_*[1-9]\d*$/.test(name)).map(([name]) => spell(name, 0));
  return { inline: spell("comment/#0", 1), above };
}

/** Whether both have the same metadata, which counts white space and so cannot tell a tab from a space. */
export function sameComment(a: string | undefined, b: string | undefined): boolean {
  const plain = (comment?: string): string | undefined =>
    comment?.replace(/^\s+/, (space) => (space === comment ? "" : " ".repeat(space.length)));
  return plain(a) === plain(b);
}

/** A comment that replaces `old` keeps its tabs, unless it asks for another amount of space. */
export function withSpaceOf(old: string, comment: string): string {
  const sign = comment.indexOf("#");
  return sign > 0 && sign === old.indexOf("#") ? old.slice(0, sign) + comment.slice(sign) : comment;
}

export function commentFault(name: string, value: string): string | undefined {
  const [, part = "", detail, deeper] = name.split("/");
  if (arrayIndex(part) === undefined || deeper !== undefined || ![undefined, "start", "space"].includes(detail)) {
    return "is none of comment/#N, comment/#N/start and comment/#N/space";
  }
  if (detail === "start") return value === "#" || value === "" ? undefined : "must be #";
  if (detail === "space") return /^\d{1,4}$/.test(value) ? undefined : "must be a number of spaces";
  return /[\r\n]/.test(value) ? "holds a line break. Give each line a comment of its own" : undefined;
}

import { arrayIndex, arrayPart, type Key } from "@elektra/core";
import { lineEnd, spaceEnd, spaceStart } from "./spacing.js";
import { isList, type Item } from "./syntax.js";

/** A comment, or an empty line if it has no text. */
export interface Remark {
  /** The white space before it. Undefined leaves the choice to the file's style. */
  readonly space: string | undefined;
  /** What follows the `#`. */
  readonly text: string | undefined;
}

/** The comments of one key. */
export interface Comments {
  /** On its line: `comment/#0`. */
  readonly inline: Remark | undefined;
  /** The lines before it: `comment/#1` and on. */
  readonly lead: readonly Remark[];
}

const NO_COMMENTS: Comments = { inline: undefined, lead: [] };

/** The end of the item, with its comma if that is on the same line. */
export function closeOf(text: string, { end, comma }: Item): number {
  return spaceEnd(text, end) === comma ? comma + 1 : end;
}

/** Where the comment on the item's line starts, if it has one. */
export function inlineCommentAt(text: string, item: Item): number | undefined {
  const at = spaceEnd(text, closeOf(text, item));
  return text[at] === "#" ? at : undefined;
}

export function commentsAt(text: string, item: Item | undefined): Comments {
  if (!item) return NO_COMMENTS;
  const at = inlineCommentAt(text, item);
  const leadEnd = spaceStart(text, item.start);
  if (at === undefined && item.lead >= leadEnd) return NO_COMMENTS;
  const lead = text.slice(item.lead, leadEnd).split("\n").slice(0, -1).map(remarkOf);
  // In a list, the first of these lines is the rest of the line with the bracket or the comma.
  if (isList(item.host) && lead[0]?.text === undefined) lead.shift();
  return { inline: at === undefined ? undefined : remarkOf(text.slice(spaceStart(text, at), lineEnd(text, at))), lead };
}

function remarkOf(line: string): Remark {
  const at = line.indexOf("#");
  return at === -1 ? { space: line, text: undefined } : { space: line.slice(0, at), text: line.slice(at + 1) };
}

export function spellRemark({ space, text }: Remark, defaultSpace: string): string {
  return text === undefined ? (space ?? "") : `${space ?? defaultSpace}#${text}`;
}

export function hasText(remarks: readonly Remark[]): boolean {
  return remarks.some(({ text }) => text !== undefined);
}

export function isEmpty({ inline, lead }: Comments): boolean {
  return !inline && lead.length === 0;
}

export function commentMetadata({ inline, lead }: Comments): [name: string, value: string][] {
  const entries: [string, string][] = [];
  for (const [index, remark] of [inline, ...lead].entries()) {
    if (!remark) continue;
    const name = `comment/${arrayPart(index)}`;
    if (remark.text !== undefined) entries.push([name, remark.text]);
    entries.push([`${name}/space`, remark.space ?? ""], [`${name}/start`, remark.text === undefined ? "" : "#"]);
  }
  return entries;
}

/** The name of the comment that a metadata entry belongs to: `comment/#1` for `comment/#1/space`. */
export function commentNameOf(entry: string): string | undefined {
  return /^comment\/#_*\d+(?=$|\/space$|\/start$)/.exec(entry)?.[0];
}

/** The comments that a key's metadata describes. One whose text `before` had and the key lacks was removed. */
export function commentsOf(key: Key | undefined, before?: Key): Comments {
  const names = new Set(key?.metaEntries().flatMap(([entry]) => commentNameOf(entry) ?? []));
  if (!key || names.size === 0) return NO_COMMENTS;
  let inline: Remark | undefined;
  const lead: Remark[] = [];
  for (const name of names) {
    const start = key.getMeta(`${name}/start`);
    const given = key.getMeta(name);
    if (given === undefined && start !== "" && before?.getMeta(name) !== undefined) continue;
    const text = given === "" && start === "" ? undefined : (given ?? (start ? "" : undefined));
    // Some formats count the spaces.
    const space = key.getMeta(`${name}/space`)?.replace(/^\d{1,3}$/, (count) => " ".repeat(Number(count)));
    if (arrayIndex(name.slice("comment/".length)) !== 0) lead.push({ space, text });
    else if (text !== undefined) inline = { space, text };
  }
  return { inline, lead };
}

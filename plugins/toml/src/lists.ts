import type { Edit } from "@elektra/core/plugin";
import { deletion, endsLine, indentAt, insertion, lineEnd, lineIndent, spaceEnd, spaceStart } from "./spacing.js";
import type { Item, Node } from "./syntax.js";

// Items come and go in arrays and inline tables, and the commas follow.

export const LIST_INDENT = "  ";

export function endOf({ end, comma }: Item): number {
  return comma === -1 ? end : comma + 1;
}

export function spliceList(text: string, list: Node, removed: ReadonlySet<Item>, added: readonly string[]): Edit[] {
  const last = list.items.at(-1);
  if (!last) return added.length === 0 ? [] : [fillEmpty(text, list, added)];
  const lastKept = list.items.findLast((item) => !removed.has(item));
  const edits = list.items
    .filter((item) => removed.has(item))
    .map((item) => removal(text, item, item.start > (lastKept?.start ?? -1)));
  if (lastKept && lastKept !== last && !endsLine(text, endOf(last)) && added.length === 0) {
    // The bracket stood beside the last item, and does so again unless a comment is in the way.
    const tail = deletion(endOf(lastKept), endOf(last));
    if (!text.slice(tail.start, tail.end).includes("#")) edits.push(tail);
  }

  const hasTrailingComma = last.comma !== -1;
  const needsComma = added.length > 0 || hasTrailingComma;
  if (lastKept?.comma === -1 && needsComma) edits.push(insertion(lastKept.end, ","));
  if (lastKept && lastKept.comma !== -1 && !needsComma) edits.push(deletion(lastKept.comma, lastKept.comma + 1));
  if (added.length === 0) return edits;

  const indent = indentAt(text, last.start);
  const gap = indent === undefined ? gapIn(text, list) : `\n${indent}`;
  const end = endOf(last);
  const at = indent !== undefined && endsLine(text, end) ? lineEnd(text, end) : end;
  const lead = lastKept || indent !== undefined ? gap : text.slice(list.start + 1, spaceEnd(text, list.start + 1));
  return [...edits, insertion(at, lead + added.join(`,${gap}`) + (hasTrailingComma ? "," : ""))];
}

/** What follows a comma on one line. */
function gapIn(text: string, { items }: Node): string {
  const previous = items.at(-2);
  return previous && !endsLine(text, previous.comma + 1) && spaceEnd(text, previous.comma + 1) === previous.comma + 1
    ? ""
    : " ";
}

/** Takes an item with its comma, and the white space or the line that only it needed. */
function removal(text: string, item: Item, isAtEnd: boolean): Edit {
  const end = endOf(item);
  const before = spaceStart(text, item.start);
  const after = spaceEnd(text, end);
  if (text[before - 1] !== "\n")
    return isAtEnd || endsLine(text, end) ? deletion(before, end) : deletion(item.start, after);
  return text[after] === "\n" ? deletion(before - 1, after) : deletion(item.start, after);
}

/** The white space between the brackets goes on both sides of the items, so that their removal restores it. */
function fillEmpty(text: string, list: Node, added: readonly string[]): Edit {
  const inside = text.slice(list.start + 1, list.end - 1);
  if (!inside.includes("\n")) return insertion(list.start + 1, inside + added.join(", "));
  const indent = lineIndent(text, list.start) + LIST_INDENT;
  return insertion(list.start + 1 + inside.lastIndexOf("\n"), added.map((item) => `\n${indent}${item},`).join(""));
}

import type { Edit } from "@elektra/core/plugin";
import type { Layout } from "./layout.js";
import { indented } from "./render.js";
import type { BlockText, Node } from "./syntax.js";

/** New entries, as lines that are not yet indented. In flow style each line is one entry. */
export interface Splice {
  /** What takes the place of old entries. No lines remove one. */
  readonly replaced: ReadonlyMap<Node, readonly string[]>;
  readonly prepended: readonly string[];
  readonly appended: readonly string[];
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function wholeLines(lines: readonly string[], column: number): string {
  return indented(lines, column)
    .map((line) => `${line}\n`)
    .join("");
}

/** The edits that remove and add entries of a block collection, which must not end up empty. Every comment stays. */
export function spliceBlock(layout: Layout, node: Node, { replaced, prepended, appended }: Splice): Edit[] {
  const column = layout.column(node.body);
  const newline = `\n${" ".repeat(column)}`;
  const last = node.items.at(-1) as Node;
  const edits: Edit[] = [];
  // In `- a: 1` the first entry shares its line with a dash. If it goes, the next one moves up.
  let slot = layout.startsLine(node.body) ? undefined : node.body;
  for (const [index, item] of node.items.entries()) {
    const before = index === 0 ? prepended : [];
    const replacement = replaced.get(item);
    if (!replacement) {
      const start = slot ?? item.entryStart;
      const text = before.map((line) => line + newline).join("");
      if (text !== "" || start < item.entryStart) edits.push({ start, end: item.entryStart, text });
      slot = undefined;
      continue;
    }
    const end = layout.lineEnd(item.end);
    const comments = layout.comments(item, item.entryStart, end).map(({ text }) => text);
    const lines = [...before, ...comments, ...replacement, ...(item === last ? appended : [])];
    const next = node.items[index + 1];
    if (slot === undefined) {
      edits.push({ start: layout.lineStart(item.entryStart), end: end + 1, text: wholeLines(lines, column) });
    } else if (lines.length > 0 || !next || layout.lineStart(next.entryStart) > end + 1) {
      edits.push({ start: lines.length > 0 ? slot : layout.spaceStart(slot), end, text: lines.join(newline) });
      slot = undefined;
    }
  }
  if (appended.length > 0 && !replaced.has(last))
    edits.push(insertion(endOfEntry(layout, last, column), wholeLines(appended, column)));
  return edits;
}

/** The start of the line after an entry and the comments that are indented below it. */
function endOfEntry(layout: Layout, item: Node, column: number): number {
  let at = layout.lineEnd(item.end) + 1;
  while (layout.spaceEnd(at) - at > column && layout.text[layout.spaceEnd(at)] === "#") at = layout.lineEnd(at) + 1;
  return at;
}

/**
 * When the lines after a block scalar are removed, it would swallow an indented comment or empty lines that then follow
 * it. These edits move the comment left and drop such lines. `editAt` has the other edits by their start.
 */
export function fenceBlockText(
  layout: Layout,
  node: Node,
  { indent, keeps }: BlockText,
  editAt: ReadonlyMap<number, Edit>,
): Edit[] {
  const edits: Edit[] = [];
  let isExposed = false;
  for (let at = layout.lineEnd(node.end) + 1; at < layout.text.length;) {
    const edit = editAt.get(at);
    const first = layout.spaceEnd(at);
    if (edit) {
      if (edit.text !== "") break;
      isExposed = true;
      at = edit.end;
    } else if (layout.text[first] === "\n") {
      const isContent = keeps || (indent !== -1 && first - at > indent) || layout.text.slice(at, first).includes("\t");
      if (isExposed && isContent) edits.push({ start: at, end: keeps ? first + 1 : first, text: "" });
      at = first + 1;
    } else {
      if (isExposed && layout.text[first] === "#" && first - at >= indent)
        edits.push({ start: at, end: first, text: "" });
      break;
    }
  }
  return edits;
}

import type { Edit } from "@elektra/core/plugin";
import type { Layout, Style } from "./layout.js";
import type { Node } from "./parse.js";

/** Makes a new item's text, once it is known how it will be laid out. */
export type NewItem = (style: Style) => string;

export interface ItemChanges {
  readonly removed: ReadonlySet<Node>;
  readonly appended: readonly NewItem[];
  /** Goes before the first item. */
  readonly prepended?: string;
}

/** The edits that remove and add items of a container. Every comment stays. */
export function spliceItems(layout: Layout, node: Node, outer: Style, changes: ItemChanges): Edit[] {
  const { removed, prepended } = changes;
  const kept = removed.size === 0 ? node.items : node.items.filter((item) => !removed.has(item));
  const [first] = kept;
  const appended = prepended !== undefined && !first ? [() => prepended, ...changes.appended] : changes.appended;
  const last = node.items.at(-1);
  if (!last) return appended.length === 0 ? [] : [fillEmpty(layout, node, outer, appended)];
  if (!first && appended.length === 0 && layout.rescueComments(node.start, node.end) === "") {
    return [{ start: node.start + 1, end: node.end - 1, text: "" }];
  }

  const style = layout.styleIn(node, outer);
  const lastKept = kept.at(-1);
  const edits = removals(layout, node, removed, lastKept);
  const hasTrailingComma = last.comma !== -1;
  if (lastKept) {
    const needsComma = appended.length > 0 || hasTrailingComma;
    if (needsComma && lastKept.comma === -1) edits.push(insertion(lastKept.end, ","));
    if (!needsComma && lastKept.comma !== -1) edits.push({ start: lastKept.comma, end: lastKept.comma + 1, text: "" });
  }
  if (first && prepended !== undefined) {
    const indent = layout.indentAt(first.itemStart);
    edits.push(insertion(first.itemStart, `${prepended},${indent === undefined ? style.gap : `\n${indent}`}`));
  }
  if (appended.length > 0) {
    const lead = style.indent === undefined ? style.gap : `\n${style.indent}`;
    const items = appended.map((item) => item(style)).join(`,${lead}`) + (hasTrailingComma ? "," : "");
    const removedUpTo = edits.reduce((end, edit) => Math.max(end, edit.end), endOf(last));
    const at = style.indent === undefined ? removedUpTo : (layout.lineEndAfter(removedUpTo) ?? removedUpTo);
    const opening = layout.text.slice(node.start + 1, layout.spaceEnd(node.start + 1));
    // A rescued line comment would swallow whatever followed it on its line.
    const followsComment = edits.some(({ end, text }) => end === at && text.includes("//") && text.trimEnd() === text);
    const inline = followsComment ? `\n${layout.lineIndent(last.itemStart)}` : first ? lead : opening;
    edits.push(insertion(at, (style.indent === undefined ? inline : lead) + items));
  }
  return edits;
}

function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

function endOf(item: Node): number {
  return item.comma === -1 ? item.end : item.comma + 1;
}

function removals(layout: Layout, node: Node, removed: ReadonlySet<Node>, lastKept: Node | undefined): Edit[] {
  const edits: Edit[] = [];
  for (const item of node.items) {
    if (!removed.has(item)) continue;
    const edit = removal(layout, item, item.start > (lastKept?.start ?? -1));
    edits.push({ ...edit, start: Math.max(edit.start, edits.at(-1)?.end ?? 0) });
  }
  return edits;
}

/** Takes an item with its comma, and the white space or the line that only it needed. */
function removal(layout: Layout, item: Node, isAtEnd: boolean): Edit {
  const start = item.itemStart;
  const end = endOf(item);
  const before = layout.spaceStart(start);
  const after = layout.spaceEnd(end);
  const startsLine = layout.indentAt(start) !== undefined;
  const endsLine = layout.text[after] === "\n";
  const comments = layout.rescueComments(start, end);
  if (comments !== "") return { start, end: after, text: endsLine ? comments.trimEnd() : comments };
  if (startsLine && endsLine) return { start: before - 1, end: after, text: "" };
  return !startsLine && (isAtEnd || endsLine) ? { start: before, end, text: "" } : { start, end: after, text: "" };
}

function fillEmpty(layout: Layout, node: Node, outer: Style, items: readonly NewItem[]): Edit {
  const inside = layout.text.slice(node.start + 1, node.end - 1);
  const start = node.start + 1 + inside.trimEnd().length;
  if (outer.indent === undefined && !inside.includes("\n")) {
    return insertion(start, items.map((item) => item(outer)).join(`,${outer.gap}`));
  }
  const around = layout.lineIndent(node.start);
  const style = { ...outer, indent: around + outer.unit };
  const lines = items.map((item) => `\n${style.indent}${item(style)}`);
  return { start, end: node.end - 1, text: `${lines.join(",")}\n${around}` };
}

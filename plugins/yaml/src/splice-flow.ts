import type { Edit } from "@elektra/core/plugin";
import type { Layout } from "./layout.js";
import { insertion, type Splice } from "./splice-block.js";
import type { Node } from "./syntax.js";

/** The comments of a stretch in flow style, so that something can follow them on a line that starts with `indent`. */
export function rescueComments(layout: Layout, node: Node, from: number, to: number, indent: string): string {
  const lines = layout.comments(node, from, to).map(({ text }) => `${text}\n${indent}`);
  return (lines.length > 0 && layout.text.charAt(from - 1).trim() !== "" ? " " : "") + lines.join("");
}

/**
 * The edits that remove and add entries between brackets. Every comment stays. `margin` is the least indentation that
 * a line there may have.
 */
export function spliceFlow(layout: Layout, node: Node, splice: Splice, margin: string): Edit[] {
  const { replaced, prepended } = splice;
  const stays = (item: Node): boolean => replaced.get(item)?.length !== 0;
  const first = node.items.find(stays);
  const lastKept = node.items.findLast(stays);
  const last = node.items.at(-1);
  const appended = first ? splice.appended : [...prepended, ...splice.appended];
  const inside = { start: node.body + 1, end: node.end - 1 };
  if (!last) return [insertion(inside.start, appended.join(", "))];
  if (!first && appended.length === 0 && layout.comments(node, node.body, node.end).length === 0)
    return [{ ...inside, text: "" }];

  const gap = gapBefore(layout, last, node);
  const edits: Edit[] = [];
  if (first && prepended.length > 0)
    edits.push(insertion(first.entryStart, prepended.map((entry) => `${entry},${gap}`).join("")));
  const changes: Edit[] = [];
  for (const [index, item] of node.items.entries()) {
    // If nothing else is left, the new entries take the last one's place.
    const entries = !first && item === last && appended.length > 0 ? appended : replaced.get(item);
    if (!entries) continue;
    const indent = layout.startsLine(item.entryStart) ? layout.spaceBefore(item.entryStart) : margin;
    const end = entries.length > 0 ? item.end : endOf(item);
    const text = rescueComments(layout, item, item.entryStart, end, indent) + entries.join(`,${gap}`);
    const follows = lastKept && item.entryStart > lastKept.entryStart ? node.items[index - 1] : undefined;
    const edit = text === "" ? removal(layout, item, follows) : { start: item.entryStart, end, text };
    changes.push({ ...edit, start: Math.max(edit.start, changes.at(-1)?.end ?? 0) });
  }
  if (!lastKept) return changes;

  const hasTrailingComma = last.comma !== -1;
  const needsComma = appended.length > 0 || hasTrailingComma;
  // A comma right after the question mark of an empty entry would make text of it.
  const comma = layout.text.slice(lastKept.entryStart, lastKept.end) === "?" ? " ," : ",";
  if (needsComma && lastKept.comma === -1) edits.push(insertion(lastKept.end, comma));
  if (!needsComma && lastKept.comma !== -1) edits.push({ start: lastKept.comma, end: lastKept.comma + 1, text: "" });
  if (appended.length > 0) {
    const end = endOf(lastKept);
    // An entry on a line of its own goes below the comment of the one before.
    const isLineDone = gap.startsWith("\n") && /[#\n]/.test(layout.text.charAt(layout.spaceEnd(end)));
    const entries = appended.map((entry) => gap + entry).join(",") + (hasTrailingComma ? "," : "");
    edits.push(insertion(isLineDone ? layout.lineEnd(end) : end, entries));
  }
  return [...changes, ...edits];
}

/** The white space between two entries. */
function gapBefore(layout: Layout, last: Node, node: Node): string {
  const space = layout.spaceBefore(last.entryStart);
  if (layout.startsLine(last.entryStart)) return `\n${space}`;
  return node.items.length > 1 ? space : " ";
}

function endOf({ comma, end }: Node): number {
  return comma === -1 ? end : comma + 1;
}

/** Takes an entry with the white space or the line that only it needed. `previous` is given if no later one stays. */
function removal(layout: Layout, item: Node, previous: Node | undefined): Edit {
  const { entryStart: start } = item;
  const end = endOf(item);
  const before = layout.spaceStart(start);
  const after = layout.spaceEnd(end);
  const next = layout.text[after];
  const startsLine = layout.startsLine(start);
  if (startsLine && next === "\n") return { start: before - 1, end: after, text: "" };
  if (previous && next !== "#" && layout.text.slice(endOf(previous), start).trim() === "")
    return { start: endOf(previous), end, text: "" };
  return !startsLine && (next === "\n" || next === "#")
    ? { start: before, end, text: "" }
    : { start, end: after, text: "" };
}

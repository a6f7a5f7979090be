import type { Edit } from "@elektra/core/plugin";
import type { Manner } from "./habits.js";
import type { Layout } from "./layout.js";
import { indented, type Rendered, words } from "./render.js";
import { rescueComments } from "./splice-flow.js";
import type { Node } from "./syntax.js";

/** Where a node is. */
export interface Site {
  /** The collection that holds it. Undefined for the root of a document. */
  readonly parent: Node | undefined;
  /** The column of the entries of the nearest block collection. */
  readonly column: number;
  /** Learned on request, because most edits add nothing. */
  readonly manner: () => Manner;
  readonly inFlow: boolean;
}

export function marginAt({ column }: Site): string {
  return " ".repeat(column + 2);
}

/**
 * The edit that puts another value in a node's place. Its anchor and all comments stay. `belowName` is how far the
 * value is indented if it is a member's.
 */
export function replacement(layout: Layout, node: Node, value: Rendered, site: Site, belowName: number): Edit {
  const { anchor, tagText } = node.properties ?? {};
  const isToken = node.items.length === 0 && node.style !== "literal" && node.style !== "folded";
  const lacksColon = node.name !== undefined && node.lead === -1;
  if (
    value.form === "inline" &&
    value.tag === tagText &&
    isToken &&
    !lacksColon &&
    node.kind !== "map" &&
    node.kind !== "seq"
  ) {
    return { start: node.body, end: node.end, text: (node.body === node.end ? " " : "") + words(...value.lines) };
  }
  const head = words(anchor && `&${anchor}`, value.tag, ...(value.form === "inline" ? value.lines : []));
  if (!site.inFlow) return inBlock(layout, node, head, value, site, belowName);
  // A colon right after an alias, a tag or a question mark would be part of it.
  const colon = node.key && (node.key.kind === "alias" || node.key.body === node.key.end) ? " : " : ": ";
  const lead = lacksColon ? colon : node.start === node.end ? " " : "";
  const comments = rescueComments(layout, node, node.start, node.end, marginAt(site));
  return { start: node.start, end: node.end, text: lead + comments + head };
}

/** `head` is what belongs on the line of the dash or the name. */
function inBlock(
  layout: Layout,
  node: Node,
  head: string,
  { form, lines }: Rendered,
  { parent, column }: Site,
  belowName: number,
): Edit {
  const end = layout.lineEnd(node.end);
  const lacksColon = parent !== undefined && node.lead === -1;
  const start = !parent ? layout.spaceStart(node.start) : lacksColon ? end : node.lead;
  const startsLine = !parent && layout.startsLine(node.start);
  const isOnLine = node.start < node.end && layout.spaceEnd(start) === node.start;
  const gap = startsLine ? "" : isOnLine ? layout.spaceBefore(node.start) : " ";

  const comments = layout.comments(node, start, end);
  const beside = comments[0] && comments[0].start < layout.lineEnd(start) ? comments.shift() : undefined;
  const remark = beside ? (layout.spaceBefore(beside.start) || " ") + beside.text : "";
  const below = [...comments.map(({ text }) => text), ...(form === "inline" ? [] : lines)];
  const inSeq = parent?.kind === "seq";
  const isCompact = head + remark === "" && (startsLine || (inSeq && !gap.includes("\t")));
  const step = !parent || form === "inline" ? 0 : !inSeq ? belowName : isCompact ? 1 + gap.length : 2;
  const first = isCompact ? gap + (below.shift() ?? "") : (head && gap + head) + remark;
  const opening = lacksColon ? `\n${" ".repeat(column)}:` : "";
  return {
    start,
    end,
    text: [opening + (startsLine ? first.trimStart() : first), ...indented(below, column + step)].join("\n"),
  };
}

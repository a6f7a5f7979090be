import { commentsAt } from "./comments.js";
import { indentAt } from "./spacing.js";
import { type StringStyle, styleAt } from "./strings.js";
import type { Document, Item, Node } from "./syntax.js";

/** How new pairs are written at one place in a file. */
export interface PairStyle {
  readonly indent: string;
  /** What stands between a key and its value. */
  readonly equals: string;
  /** The width that keys are padded to, where values stand in a column. */
  readonly width: number;
  readonly quotes: StringStyle | undefined;
}

export interface SectionStyle {
  /** What stands before a header: its indentation, and an empty line if tables are set apart. */
  readonly lead: string;
  readonly pairs: PairStyle;
}

const NEW_FILE: PairStyle = { indent: "", equals: " = ", width: 0, quotes: undefined };

/** The style of an item. `other` is one more of its table, which shows whether values are aligned. */
export function styleOf(text: string, item: Item | undefined, other?: Item): PairStyle {
  if (!item) return NEW_FILE;
  const { node } = item;
  const between = (each: Item): string => text.slice(each.keyEnd, each.node.start);
  const column = (each: Item): number => each.keyEnd - each.start + between(each).indexOf("=");
  const isPadded = (each: Item): boolean => between(each).startsWith("  ");
  const isAligned = isPadded(item) || (other !== undefined && isPadded(other) && column(other) === column(item));
  return {
    indent: indentAt(text, item.start) ?? "",
    equals: between(item).replace(/ {2,}/g, " ") || NEW_FILE.equals,
    width: isAligned ? column(item) - 1 : 0,
    quotes: node.kind === "string" && styleAt(text, node.start) === "string_literal" ? "string_literal" : undefined,
  };
}

/** The style of the pairs at the end of a table. An empty table takes that of the file's last one. */
export function styleIn({ text, root, sections }: Document, table: Node, last = table.items.at(-1)): PairStyle {
  if (last) return styleOf(text, last, table.items.at(-2));
  const model = styleOf(text, sections.at(-1)?.items.at(-1) ?? root.items.at(-1));
  return { ...model, width: 0, indent: table === root ? "" : model.indent };
}

/** The style of a table that is to follow `previous`. */
export function styleAfter(document: Document, previous: Node): SectionStyle {
  const { text, root, sections } = document;
  const header = (previous === root ? sections[0] : previous)?.item;
  // The file's first lines do not show how tables are set apart.
  const spaced = header?.lead === 0 ? sections.at(-1)?.item : header;
  const isSetApart = spaced?.lead !== 0 && commentsAt(text, spaced).lead.some((remark) => remark.text === undefined);
  const lead = (isSetApart ? "\n" : "") + ((header && indentAt(text, header.start)) ?? "");
  return { lead, pairs: styleIn(document, previous) };
}

import type { Layout } from "./layout.js";
import { kindOf } from "./scalars.js";
import { isQuotedByChoice } from "./spell.js";
import type { Document, Node, Style } from "./syntax.js";

// Learns from the old text how new entries should look.

/** How far a block collection is indented below the name that it belongs to. */
export interface Indentation {
  readonly map: number;
  readonly seq: number;
}

/** How the entries of one collection are written. */
export interface Manner {
  readonly inFlow: boolean;
  readonly names: Style;
  readonly strings: Style;
  /** The kind of collection that is written in flow style, although its parent is not. */
  readonly flowKind?: Node["kind"];
}

export const BLOCK: Manner = { inFlow: false, names: "plain", strings: "plain" };

export function indentationOf(documents: readonly Document[], layout: Layout): Indentation {
  const find = (node: Node, kind: Node["kind"]): number | undefined => {
    for (const item of node.items) {
      if (item.style !== "block") continue;
      const isExample = node.kind === "map" && item.kind === kind && layout.startsLine(item.body);
      const found = isExample ? layout.column(item.body) - layout.column(node.body) : find(item, kind);
      if (found !== undefined) return found;
    }
    return undefined;
  };
  const first = (kind: Node["kind"]): number | undefined =>
    documents.reduce<number | undefined>((found, { root }) => found ?? (root && find(root, kind)), undefined);
  const seq = first("seq");
  const map = first("map") ?? Math.max(seq ?? 0, 2);
  return { map, seq: seq ?? map };
}

export function mannerIn(collection: Node, outer: Manner): Manner {
  const { items, style } = collection;
  const inFlow = outer.inFlow || style !== "block";
  if (items.length === 0) return { ...outer, inFlow };
  const strings = items.filter((item) => item.kind === "scalar" && kindOf(item) === "string");
  const names = collection.kind === "map" ? commonQuotes(items.map(({ key }) => key)) : outer.names;
  const last = items.at(-1) as Node;
  return {
    inFlow,
    names,
    // Whoever quotes every name is likely to be writing JSON.
    strings: inFlow && names === "double" ? names : commonQuotes(strings),
    flowKind: last.style === "flow" && last.items.length > 0 && collection.kind === "seq" ? last.kind : undefined,
  };
}

/** The quotes that all of the scalars have, if at least one could do without. */
function commonQuotes(scalars: readonly (Node | undefined)[]): Style {
  const style = scalars[0]?.style;
  if (style !== "single" && style !== "double") return "plain";
  const isCommon = scalars.every((scalar) => scalar?.style === style);
  return isCommon && scalars.some((scalar) => isQuotedByChoice(scalar?.text ?? "")) ? style : "plain";
}

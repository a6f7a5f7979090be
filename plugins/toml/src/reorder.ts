import type { KeyName } from "@elektra/core";
import type { Edit } from "@elektra/core/plugin";
import { orderOf } from "./render.js";
import { lineEnd } from "./spacing.js";
import { type Document, isList, type Item, itemOf, type Node, nodeAt, partsOf } from "./syntax.js";
import { partsBelow, type Target } from "./target.js";

/** A key whose `order` the caller set, and whether that puts it later than it was. */
export interface Move {
  readonly name: KeyName;
  readonly isLater: boolean;
}

/** Sorts the pairs, and the tables, among which a key has moved. Each takes its comments along. */
export function reorder({ text, root, sections }: Document, moves: readonly Move[], target: Target): Edit[] {
  const nudges = new Map<Node, number>();
  const hosts = new Set<Node>();
  const parents = new Set<Node>();
  for (const { name, isLater } of moves) {
    const node = nodeAt(root, partsBelow(target, name));
    const host = node && itemOf(node)?.host;
    if (!node || isList(host)) continue;
    // A moved key passes the one that has its new order.
    nudges.set(host ? (itemOf(node) as Item).node : node, isLater ? 0.5 : -0.5);
    if (host) hosts.add(host);
    else if (node.order !== undefined) parents.add(sectionAround(node));
  }
  const rankOf = (node: Node): number => {
    const holder = node.parent && itemOf(node.parent)?.node === node ? node.parent : node;
    const name = partsOf(holder).reduce((above, part) => above.child(part), target.parent);
    return orderOf(target.expected.lookup(name)) + (nudges.get(node) ?? 0);
  };

  const sorted = [...sections];
  for (const parent of parents) {
    const slots = sorted.flatMap((section, at) => {
      const group = groupOf(section, parent);
      return group ? [{ at, section, rank: rankOf(group) }] : [];
    });
    slots
      .toSorted((a, b) => a.rank - b.rank)
      .forEach(({ section }, index) => {
        sorted[(slots[index] as { at: number }).at] = section;
      });
  }

  const endOf = (item: Item): number => lineEnd(text, item.end) + 1;
  const linesOf = (item: Item): string => text.slice(item.lead, endOf(item));
  const pairsOf = (table: Node): string => {
    const ranked = table.items.map((item) => ({ item, rank: hosts.has(table) ? rankOf(item.node) : 0 }));
    return ranked
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => linesOf(item))
      .join("");
  };
  return [root, ...sections].flatMap((old, index) => {
    const table = sorted[index - 1] ?? root;
    if (table === old && !hosts.has(old)) return [];
    const header = old.item as Item;
    const lines = (table === root ? "" : linesOf(table.item as Item)) + pairsOf(table);
    return [{ start: old === root ? 0 : header.lead, end: endOf(old.items.at(-1) ?? header), text: lines }];
  });
}

/** The nearest table above that has a header, or the root. */
function sectionAround(node: Node): Node {
  let table = node.parent as Node;
  while (!table.item) table = table.parent as Node;
  return table;
}

/** The outermost table or table array below `parent` that a section is in. It moves as a whole. */
function groupOf(section: Node, parent: Node): Node | undefined {
  let group: Node | undefined;
  for (let node: Node | undefined = section; node; node = node.parent) {
    if (node === parent) return group;
    if (node.order !== undefined) group = node;
  }
  return undefined;
}

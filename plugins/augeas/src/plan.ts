import type { Key, KeyName } from "@elektra/core";
import type { KeyTree } from "@elektra/core/format";
import type { WriteContext } from "@elektra/core/plugin";
import type { Document } from "./read.js";
import { isSameLabel, type Node, partsOf, splitPart } from "./tree.js";

/** A node of the tree that is to be saved. */
export interface Wanted {
  readonly name: KeyName;
  readonly label: string;
  readonly value: string;
  readonly order: number | undefined;
  /** Undefined if it is new. */
  readonly old: { readonly node: Node; readonly position: number; readonly isReordered: boolean } | undefined;
  /** Undefined if nothing in it changes. */
  readonly children: readonly Wanted[] | undefined;
}

type Context = WriteContext<string, Document>;

const byNumber = new Intl.Collator("en", { numeric: true });

/**
 * The top-level nodes that the keys ask for. A new node that nothing else gives a place goes to the end of its
 * siblings, or `stepsBack` runs of equal labels before it.
 */
export function plan(root: KeyTree, context: Context, stepsBack: number): Wanted[] {
  const { document, refuse } = context;

  /** `kin` are the old nodes like the parent, whose children show the order that the lens wants. */
  const childrenOf = (tree: KeyTree, olds: readonly Node[], kin: readonly Node[]): Wanted[] => {
    const changed = new Set(tree.changedParts());
    const wanted = partsOf(olds).flatMap((part, position): Wanted[] => {
      const node = olds[position] as Node;
      const order = document.orders.get(node);
      const kept = { ...node, name: tree.name.child(part), order, children: undefined };
      if (!changed.delete(part)) return [{ ...kept, old: { node, position, isReordered: false } }];
      const branch = tree.child(part);
      if (!branch.key && !branch.hasChildren) return [];
      const own = orderOf(branch.key, context);
      const value = branch.key?.value === node.value ? node.value : valueOf(branch.key, context);
      const old = { node, position, isReordered: own !== undefined && own !== order };
      return [{ ...kept, value, order: own, old, children: childrenOf(branch, node.children, []) }];
    });

    const labels = kin.map(({ children }) => children.map(({ label }) => label));
    const model = labels.reduce((longest, next) => (next.length > longest.length ? next : longest), []);
    const rank = (part: string): number => model.indexOf(splitPart(part).label) + 1 || model.length + 1;
    const relatives = olds.length > 0 ? olds : kin.flatMap(({ children }) => children);
    const survivors = wanted.map(({ label }) => label);
    let end = stepBack(survivors, stepsBack);
    for (const part of [...changed].sort((a, b) => rank(a) - rank(b) || byNumber.compare(a, b))) {
      const branch = tree.child(part);
      const { name, key } = branch;
      const { label, index } = splitPart(part);
      const order = orderOf(key, context);
      const taken = survivors.filter((other) => other === label).length;
      if (label === "" || hasKeystrokes(label)) refuse(name, "has a name that cannot be given to Augeas");
      if (order === undefined && index <= taken) {
        refuse(name, `would be number ${taken + 1} of its label. Name it ${label}[${taken + 1}]`);
      }
      const alike = branch.hasChildren ? relatives.filter((node) => isSameLabel(node.label, label)) : [];
      const children = childrenOf(branch, [], alike);
      const at = wanted.findLastIndex((other) => other.label === label) + 1 || end;
      wanted.splice(at, 0, { name, label, value: valueOf(key, context), order, old: undefined, children });
      if (at <= end) end++;
    }
    return sortedByOrder(wanted);
  };
  return childrenOf(root, document.nodes, []);
}

function stepBack(labels: readonly string[], steps: number): number {
  let at = labels.length;
  for (let step = 0; step < steps && at > 0; step++) {
    const label = labels[--at] as string;
    while (at > 0 && isSameLabel(labels[at - 1] as string, label)) at--;
  }
  return at;
}

/** A node without an order stays behind the one before it. */
function sortedByOrder(nodes: readonly Wanted[]): Wanted[] {
  let rank = -Infinity;
  const ranked = nodes.map((node) => ({ node, rank: (rank = node.order ?? rank) }));
  return ranked.sort((a, b) => Number(a.rank > b.rank) - Number(a.rank < b.rank)).map(({ node }) => node);
}

function orderOf(key: Key | undefined, { refuse }: Context): number | undefined {
  const order = key?.getMeta("order");
  if (!key || order === undefined) return undefined;
  return /^-?\d+$/.test(order) ? Number(order) : refuse(key, "has an order that is not a whole number");
}

function valueOf(key: Key | undefined, { refuse }: Context): string {
  if (!key) return "";
  if (key.value instanceof Uint8Array) refuse(key, "holds bytes, which Augeas cannot");
  if (hasKeystrokes(key.text)) refuse(key, "holds a control character, which cannot be given to Augeas");
  return key.text;
}

/** augtool has escapes for the tab and the line feed alone, and takes other control characters for editing keys. */
function hasKeystrokes(text: string): boolean {
  return /[^\t\n -~\x80-\ud7ff\ue000-\u{10ffff}]/u.test(text);
}

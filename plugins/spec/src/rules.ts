import { type Key, KeyName, type KeySet } from "@elektra/core";
import { partGlob } from "@elektra/core/plugin";

/** One name or pattern of a specification, with all that is specified below it. */
export interface RuleNode {
  readonly name: KeyName;
  /** The key in `spec:/`, unless the node only leads to others. */
  key?: Key;
  /** Its metadata, as far as that describes other keys. */
  lent?: Key;
  readonly children: Map<string, RuleNode>;
  /** Those children that are patterns, with the most general first. */
  readonly patterns: { readonly test: (part: string) => boolean; readonly node: RuleNode }[];
  /** Whether it or a node below it says something about keys that do not exist. */
  demands: boolean;
}

/** As the last part, it stands for any number of further parts. */
const ANY_DEPTH = "__";
const DEMANDS = ["default", "require", "array", "array/min"];
/** About the key in `spec:/` itself, or its place in its file. */
const NOT_LENT = /^(?:array$|(?:binary|comment|internal|order|origvalue|tomltype)(?:\/|$))/;

function isPattern(part: string): boolean {
  return part === "_" || part === "#" || part === ANY_DEPTH || /[*?[]/.test(part);
}

function generality({ name }: RuleNode): number {
  return [ANY_DEPTH, "*", "_", "#"].reverse().indexOf(name.baseName);
}

function childOf(node: RuleNode, part: string): RuleNode {
  let child = node.children.get(part);
  if (child) return child;
  child = { name: node.name.child(part), children: new Map(), patterns: [], demands: false };
  node.children.set(part, child);
  if (isPattern(part)) {
    const glob = partGlob(part);
    node.patterns.push({ test: part === ANY_DEPTH ? (): boolean => true : glob, node: child });
    node.patterns.sort((a, b) => generality(b.node) - generality(a.node));
  }
  return child;
}

/** Arranges the keys of `spec:/` by their parts, so that matching a name does not depend on how many there are. */
export function readRules(keys: KeySet): RuleNode {
  const root: RuleNode = { name: KeyName.of("spec"), children: new Map(), patterns: [], demands: false };
  for (const key of keys.below(root.name)) {
    const demands = DEMANDS.some((name) => key.getMeta(name) !== undefined);
    let node = root;
    for (const part of key.name.parts) {
      node.demands ||= demands;
      node = childOf(node, part);
    }
    node.demands ||= demands;
    node.key = key;
    const lent = key.dup();
    for (const [name] of key.metaEntries()) if (NOT_LENT.test(name)) lent.setMeta(name, undefined);
    if (lent.metaEntries().length > 0) node.lent = lent;
  }
  return root;
}

/** The nodes that match one more part. Where several do, the most specific comes last. */
export function descend(nodes: readonly RuleNode[], part: string): RuleNode[] {
  const next = new Set<RuleNode>();
  for (const node of nodes) {
    if (node.name.baseName === ANY_DEPTH && node.children.size === 0) next.add(node);
    for (const { test, node: child } of node.patterns) if (test(part)) next.add(child);
    const literal = node.children.get(part);
    if (literal) next.add(literal);
  }
  return [...next];
}

/** The children that stand for one name each. */
export function literalChildren({ children }: RuleNode): RuleNode[] {
  return [...children.values()].filter(({ name }) => !isPattern(name.baseName));
}

/** The keys of `spec:/` that apply to a name, with the most specific last. */
export function rulesFor(root: RuleNode, name: KeyName): Key[] {
  return name.parts.reduce(descend, [root]).flatMap(({ key }) => key ?? []);
}

import { arrayIndex, type Key, type KeyName, type KeySet } from "@elektra/core";
import { DIRECTORY_VALUE } from "@elektra/core/format";
import { readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import { isSecret } from "@elektra/core/plugin";
import type { Path } from "./paths.js";

const RANKS: Readonly<Record<string, number>> = { proc: 0, dir: 1, user: 2, system: 3, default: 4 };
const DEFAULT = 4;

/** One path of the configuration, with what all namespaces have there. */
export interface Layered {
  /** In the order of a lookup. */
  readonly keys: Key[];
  readonly children: Map<string, Layered>;
  /** The key that counts. */
  winner?: Key;
  /** The children that count. */
  live: Map<string, Layered>;
  /** The first namespace that has anything here or below. */
  rank: number;
  /** Of the root: whether any key is secret. */
  hasSecrets?: boolean;
}

function rankOf({ name }: Key): number {
  return RANKS[name.namespace] ?? Infinity;
}

function emptyNode(): Layered {
  return { keys: [], children: new Map(), live: new Map(), rank: Infinity };
}

/**
 * Objects merge member by member. An array or a plain value replaces whatever the namespaces behind it have there,
 * except for the defaults of its own elements.
 */
export function layersOf(all: KeySet, parent: KeyName): Layered {
  const keys = readOnlyKeys(snapshotKeys(all));
  const root = emptyNode();
  const links = new Map<Layered, Key | undefined>();
  const depth = parent.parts.length;
  for (const key of keys.below(parent)) {
    const isSpec = key.name.namespace === "spec";
    if (isSpec && !key.metaEntries().some(([entry]) => /^(?:override|fallback|namespace)\//.test(entry))) continue;
    let node = root;
    for (const part of key.name.parts.slice(depth)) {
      if (part === DIRECTORY_VALUE) continue;
      let child = node.children.get(part);
      if (!child) node.children.set(part, (child = emptyNode()));
      node = child;
    }
    if (isSpec) links.set(node, keys.lookup(key.name.withNamespace("cascading")));
    else node.keys.push(key);
    if (isSecret(key)) root.hasSecrets = true;
  }

  const settle = (node: Layered, floor: number): void => {
    const counts = (key: Key): boolean => rankOf(key) <= floor || rankOf(key) === DEFAULT;
    const winner = (node.winner = links.has(node) ? links.get(node) : node.keys.find(counts));
    const array = node.keys.find((key) => counts(key) && key.getMeta("array") !== undefined);
    const isArray = array !== undefined && rankOf(array) < DEFAULT;
    const isValue = node !== root && winner !== undefined && winner.value !== "" && winner !== array;
    for (const [part, child] of node.children) {
      settle(child, isArray ? rankOf(array) : floor);
      const isStrayDefault = child.rank === DEFAULT && isArray && isAbove(array, part);
      if (child.rank < Infinity && !isStrayDefault && !(isValue && child.rank > rankOf(winner)))
        node.live.set(part, child);
    }
    node.rank = winner ? rankOf(winner) : Infinity;
    for (const child of node.live.values()) node.rank = Math.min(node.rank, child.rank);
  };
  settle(root, DEFAULT);
  return root;
}

function isAbove(array: Key, part: string): boolean {
  return (arrayIndex(part) ?? -1) > (arrayIndex(array.getMeta("array") ?? "") ?? -1);
}

/** The nodes on the way to a path, as far as there are any. */
export function nodesAlong(root: Layered, path: Path): Layered[] {
  const nodes = [root];
  for (const part of path.parts) {
    const next = nodes.at(-1)?.children.get(part);
    if (!next) break;
    nodes.push(next);
  }
  return nodes;
}

/** The key that a path's value comes from. An object has that of its first member, and a part of a value that of the whole. */
export function sourceKey(root: Layered, path: Path): Key | undefined {
  let node: Layered | undefined = root;
  for (const part of path.parts) {
    if (node.live.size === 0 && node !== root && node.winner?.value !== "") return node.winner;
    node = node.live.get(part);
    if (!node) return undefined;
  }
  while (node && !(node.winner && rankOf(node.winner) === node.rank)) {
    const rank: number = node.rank;
    node = [...node.live.values()].find((child) => child.rank === rank);
  }
  return node?.winner;
}

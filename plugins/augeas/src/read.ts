import { Key, type KeyName } from "@elektra/core";
import { MAX_DEPTH } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { lensOf, parseText } from "./augtool.js";
import { type Node, partsOf } from "./tree.js";

export interface Document {
  readonly nodes: readonly Node[];
  readonly orders: ReadonlyMap<Node, number>;
}

export function read(text: string, { parent, config, add, fail }: ReadContext): Document {
  const orders = new Map<Node, number>();
  if (text === "") return { nodes: [], orders };
  const lens = lensOf(config);
  if (text.includes("\0")) fail("Augeas would stop reading at this NUL character. Remove it", text.indexOf("\0"));
  const { nodes, error } = parseText(lens, text);
  const toOffset = offsetsOf(text);
  if (error) {
    const detail = (name: string): string | undefined => error.children.find(({ label }) => label === name)?.value;
    const reason = detail("message")?.split("\n")[0] ?? error.value;
    fail(`The lens ${lens} does not match here (${reason}). Correct the line`, toOffset(Number(detail("pos") ?? 0)));
  }
  visitKeys(nodes, parent, (key, node, depth) => {
    if (depth > MAX_DEPTH) fail(`Entries are nested more than ${MAX_DEPTH} levels deep`, toOffset(node.offset));
    orders.set(node, orders.size + 1);
    add(key, toOffset(node.offset));
  });
  return { nodes, orders };
}

/** In libelektra's `order`, which counts all siblings before their children. */
export function visitKeys(
  nodes: readonly Node[],
  parent: KeyName,
  visit: (key: Key, node: Node, depth: number) => void,
): void {
  let order = 0;
  const descend = (siblings: readonly Node[], base: KeyName, depth: number): void => {
    const named = partsOf(siblings).map((part, index) => ({ name: base.child(part), node: siblings[index] as Node }));
    for (const { name, node } of named) visit(new Key(name, node.value, { order: String(++order) }), node, depth);
    for (const { name, node } of named) descend(node.children, name, depth + 1);
  };
  descend(nodes, parent, 1);
}

/** Turns Augeas's offsets, which count bytes, into those of the text. */
function offsetsOf(text: string): (bytes: number) => number {
  const offsets = new Uint32Array(Buffer.byteLength(text));
  let [at, offset] = [0, 0];
  for (const character of text) {
    offsets.fill(offset, at, (at += Buffer.byteLength(character)));
    offset += character.length;
  }
  return (bytes) => offsets[bytes] ?? text.length;
}

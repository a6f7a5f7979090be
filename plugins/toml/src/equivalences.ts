import { arrayIndex, arrayPart, type Key, KeyName, type KeySet } from "@elektra/core";
import { commentMetadata, commentNameOf, commentsAt, hasText, commentsOf } from "./comments.js";
import { isNameable, keyOf } from "./read.js";
import { countBelow } from "./sorted.js";
import { lineEnd } from "./spacing.js";
import { type Document, isScalar, itemOf, type Node, nodeAt, ownValue } from "./syntax.js";
import { partsBelow, type Target } from "./target.js";

// The ways in which a file may read back with other keys than were asked for, and still mean the same.

/** The indices of removed elements, in order, by the name of their array. */
export type Gaps = ReadonlyMap<string, readonly number[]>;

/** An array has no holes, so the elements after a removed one move up. */
export function afterGaps(name: KeyName, gaps: Gaps): KeyName {
  if (gaps.size === 0) return name;
  let above = KeyName.of(name.namespace);
  const parts = name.parts.map((part, at) => {
    const removed = gaps.get(above.toString());
    if (at < name.parts.length - 1) above = above.child(part);
    const index = arrayIndex(part);
    return removed && index !== undefined ? arrayPart(index - countBelow(removed, index)) : part;
  });
  return KeyName.of(name.namespace, parts);
}

export function closeGaps(expected: KeySet, gaps: Gaps): void {
  const keys = [...gaps.keys()].flatMap((array) => [...expected.below(array)]);
  for (const { name } of keys) expected.remove(name);
  expected.append(keys.map((key) => key.withName(afterGaps(key.name, gaps))));
}

/**
 * Comments are numbered by their place, and those of a removed key pass to the next. So a comment need not read back
 * under the same name, but it must be in the file.
 */
export function renumberComments({ text, root, comments }: Document, target: Target): void {
  const written = new Set(comments.map((at) => text.slice(at + 1, lineEnd(text, at))));
  for (const key of target.expected) {
    const entries = key.metaEntries().filter(([entry]) => commentNameOf(entry) !== undefined);
    if (entries.length === 0) continue;
    const node = nodeAt(root, partsBelow(target, key.name));
    const item = node && itemOf(node);
    if (!item) refuseHomelessComments(key, target);
    const found = new Map(commentMetadata(commentsAt(text, item)));
    for (const [entry, value] of entries) {
      const isLost = entry === commentNameOf(entry) && value !== "" && !written.has(value);
      // setMeta would copy all the other entries each time, of which a long comment has thousands.
      if (found.get(entry) !== value && !isLost) key.meta.remove(`meta:/${entry}`);
    }
  }
}

function refuseHomelessComments(key: Key, { intent, refuse }: Target): void {
  const { inline, lead } = commentsOf(key);
  const isNew = key.metaEntries().some(([entry]) => commentNameOf(entry) === entry && intent.changes(key, entry));
  if (!isNew || (!inline && !hasText(lead))) return;
  refuse(key, "has no line of its own for a comment. Put it on a key below, or set the tomltype simpletable");
}

/** Whether a table or an array has a key of its own depends on how it is written, and on the comments before it. */
export function implyContainers({ text, root }: Document, { parent, expected }: Target): void {
  const implied: Key[] = [];
  const needless: KeyName[] = [];
  const visit = (node: Node, name: KeyName): void => {
    if (!ownValue(node)) {
      const found = keyOf(text, node, name);
      const wanted = expected.lookup(name);
      if (found && !wanted && (node === root || expected.below(name).size > 0)) implied.push(found);
      const saysNothing = wanted?.value === "" && wanted.metaEntries().every(([entry]) => entry === "order");
      if (!found && saysNothing) needless.push(name);
    }
    for (const [part, child] of node.children)
      if (!isScalar(child) && isNameable(name, part)) visit(child, name.child(part));
  };
  visit(root, parent);
  expected.append(implied);
  for (const name of needless) expected.remove(name);
}

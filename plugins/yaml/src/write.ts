import { arrayPart, type KeySet } from "@elektra/core";
import { elementIndex, type KeyTree, keyTree } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { type Change, mapChange } from "./change.js";
import { Editor, ROOT } from "./editor.js";
import { BLOCK } from "./habits.js";
import { Layout } from "./layout.js";
import { DOCUMENTS, membersByName } from "./mapping.js";
import type { Target } from "./plan-leaf.js";
import { plan } from "./plan.js";
import type { YamlFile } from "./read.js";
import { words } from "./render.js";
import { insertion, wholeLines } from "./splice-block.js";
import type { Document, Node } from "./syntax.js";

export function write(keys: KeySet, context: WriteContext<string, YamlFile>): Edit[] {
  const { content, document: file } = context;
  const { documents } = file;
  const changes = planDocuments(keyTree(keys, context), context);
  const layout = new Layout(content);
  const editor = new Editor(layout, file);
  const linesOf = (change: Change | null | undefined): string => {
    if (!change) return "";
    const { form, tag, lines } = editor.renderer.value(change, BLOCK);
    return wholeLines(form === "inline" ? [words(tag, ...lines)] : tag === undefined ? lines : [tag, ...lines], 0);
  };

  // Parsers disagree on whether a lone `...` ends an empty document, so the first one goes before it.
  const end = documents.length > 0 ? content.length : layout.lineStart(layout.tokenAfter(0));
  // Documents that lose all their keys go if they are the last. Others stay, empty, so that no number changes.
  let count = Math.max(documents.length, changes.length);
  while (count > 1 && changes[count - 1] === null) count--;
  for (let index = 0; index < Math.max(count, documents.length); index++) {
    const change = changes[index];
    const document = documents[index];
    if (!document) editor.add(insertion(end, (index > 0 || !change ? "---\n" : "") + linesOf(change)));
    else if (!document.root) editor.add(insertion(document.end, linesOf(change)));
    else if (change) editor.update(document.root, change, ROOT);
    else if (change === null) {
      editor.discard(document.root);
      editor.add(...clearance(layout, document, document.root, index + 1 < count, index >= count));
    }
  }
  return editor.finish();
}

/** By position. Null for a document that loses all its keys, and nothing for one that stays as it is. */
function planDocuments(tree: KeyTree, target: Target): (Change | null | undefined)[] {
  const { documents } = target.document;
  const changes: (Change | null | undefined)[] = [];
  const planDocument = (index: number, branch: KeyTree): void => {
    const node = documents[index]?.root;
    const change = plan(branch, { node, isRoot: index === 0 }, target);
    if (node && !change && index === 0 && node.kind === "map" && node.style === "flow") changes[index] = emptied(node);
    else if (node ?? change) changes[index] = change;
  };
  planDocument(0, withoutDocuments(tree));
  const later = tree.child(DOCUMENTS);
  const rule = `is reserved: the documents after the first are ${DOCUMENTS}/#1, ${DOCUMENTS}/#2 and so on`;
  if (later.key) target.refuse(later.key, rule);
  for (const part of later.changedParts()) {
    const branch = later.child(part);
    if (!part.startsWith("#") || part === arrayPart(0)) target.refuse(branch.name, rule);
    planDocument(elementIndex(branch.name, Math.max(documents.length, changes.length), target), branch);
  }
  return changes;
}

/** A file that is one pair of braces keeps them. */
function emptied(map: Node): Change {
  return mapChange(map, new Map([...membersByName(map).keys()].map((name) => [name, null])), 0);
}

function withoutDocuments(tree: KeyTree): KeyTree {
  const later = tree.child(DOCUMENTS);
  const others = (parts: string[]): string[] => parts.filter((part) => part !== DOCUMENTS);
  return {
    name: tree.name,
    key: tree.key,
    keyChanged: tree.keyChanged,
    hasChildren: later.hasChildren ? others(tree.parts()).length > 0 : tree.hasChildren,
    changedParts: () => others(tree.changedParts()),
    parts: () => others(tree.parts()),
    child: (part) => tree.child(part),
  };
}

/** Removes all of a document but its comments. */
function clearance(layout: Layout, document: Document, root: Node, isFollowed: boolean, isDropped: boolean): Edit[] {
  const { marker, hasDirectives } = document;
  const dropsMarker = isDropped && marker !== -1 && !hasDirectives;
  const from = dropsMarker ? marker : root.start;
  const end = layout.lineEnd(root.end);
  if (dropsMarker && layout.lineEnd(marker) < root.start) {
    const rest = layout.spaceEnd(marker + 3);
    const markerLine = { start: marker, end: layout.text[rest] === "\n" ? rest + 1 : rest, text: "" };
    return [markerLine, ...clearance(layout, document, root, isFollowed, false)];
  }
  const comments = layout.comments(root, from, end).map(({ text }) => text);
  // Without a marker an empty document would be none, and the next would take its number.
  const text = wholeLines(isFollowed && marker === -1 ? ["---", ...comments] : comments, 0);
  return [{ start: layout.spaceStart(from), end: end + 1, text: (layout.startsLine(from) ? "" : "\n") + text }];
}

import type { KeyChange, KeySet } from "@elektra/core";
import { keyTree } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { addComments, changeComments, isUnwrittenRoot } from "./annotate.js";
import { commentNameOf, commentsOf, isEmpty } from "./comments.js";
import { Draft } from "./draft.js";
import { Editor } from "./editor.js";
import { afterGaps, closeGaps, implyContainers, renumberComments } from "./equivalences.js";
import { Intent } from "./intent.js";
import { Placements } from "./placements.js";
import { orderOf, Renderer } from "./render.js";
import { type Move, reorder } from "./reorder.js";
import { Splices } from "./splices.js";
import type { Document } from "./syntax.js";
import type { Target } from "./target.js";

/**
 * Edits in steps, each on the text that the one before has left: the comments of old keys, then values and structure,
 * then the comments of new keys, then the order. Most writes need one step.
 */
export function write(keys: KeySet, context: WriteContext<string, Document>): readonly Edit[] {
  const { parent, expected, refuse, changes, requested } = context;
  const target: Target = { parent, expected, refuse, intent: new Intent(requested) };
  const draft = new Draft(context.document, (reason) => refuse(parent, `cannot be stored as toml: ${reason}`));
  const recommented = changes.filter(changesComments);
  draft.apply(changeComments(draft.document, recommented, target));

  const { document } = draft;
  const { text, root } = document;
  const renderer = new Renderer(text, target);
  const placements = new Placements(document);
  const splices = new Splices(document, renderer.moved);
  const editor = new Editor({ text, target, renderer, placements, splices });
  const tree = keyTree(keys, context);
  if (tree.key?.getMeta("array") !== undefined) refuse(tree.key, "is an array, but a TOML file is a table");
  editor.updateTable(root, tree, "section");
  draft.apply(splices.edits(placements.all()));

  const { gaps } = editor;
  closeGaps(expected, gaps);
  const ending = commentsOf(tree.key);
  if (isUnwrittenRoot(document, root) && !isEmpty(ending)) renderer.owed.push({ name: parent, comments: ending });
  const owed = renderer.owed.map(({ name, comments }) => ({ name: afterGaps(name, gaps), comments }));
  if (owed.length > 0) draft.apply(addComments(draft.document, owed, target));

  const moves = movesOf(changes, target).map((move) => ({ ...move, name: afterGaps(move.name, gaps) }));
  if (moves.length > 0) draft.apply(reorder(draft.document, moves, target));

  if (!editor.keepsStructure || recommented.length + moves.length > 0) {
    renumberComments(draft.document, target);
    implyContainers(draft.document, target);
  }
  return draft.edits;
}

function changesComments({ before, after }: KeyChange): boolean {
  const differs = ([entry]: [string, string]): boolean =>
    commentNameOf(entry) !== undefined && before?.getMeta(entry) !== after?.getMeta(entry);
  return after !== undefined && [...after.metaEntries(), ...(before?.metaEntries() ?? [])].some(differs);
}

function movesOf(changes: readonly KeyChange[], { intent, refuse }: Target): Move[] {
  return changes.flatMap(({ name, before, after: key }) => {
    const order = key?.getMeta("order");
    if (!key || order === undefined || !intent.demands(key, "order")) return [];
    if (!/^-?\d+$/.test(order)) refuse(key, "has an order that is not a whole number");
    return [{ name, isLater: orderOf(key) > orderOf(before) }];
  });
}

import type { Key, KeyChange, KeyName } from "@elektra/core";
import type { Edit } from "@elektra/core/plugin";
import { isDeepStrictEqual } from "node:util";
import { closeOf, type Comments, commentsAt, commentsOf, hasText, inlineCommentAt, spellRemark } from "./comments.js";
import { LIST_INDENT } from "./lists.js";
import { endsLine, indentAt, insertion, lineEnd, lineIndent, spaceEnd, spaceStart } from "./spacing.js";
import { type Document, isList, type Item, itemOf, type Node, nodeAt } from "./syntax.js";
import { partsBelow, type Target } from "./target.js";

/** The comments that an item is to have. */
interface Annotation {
  readonly name: KeyName;
  readonly item: Item;
  readonly comments: Comments;
}

// eslint-disable-next-line no-control-regex -- TOML forbids control characters in comments
const CONTROL = /[\0-\x08\n-\x1f\x7f]/;

/** The edits for the comments that the caller changed on keys which the file has. */
export function changeComments(document: Document, changes: readonly KeyChange[], target: Target): Edit[] {
  const { intent } = target;
  const annotations = changes.flatMap(({ name, after: key }): Annotation[] => {
    if (!key || !intent.touches(key)) return [];
    const node = nodeAt(document.root, partsBelow(target, name));
    const item = node && itemOf(node);
    if (!item || isUnwrittenRoot(document, node)) return [];
    const comments = merged(commentsAt(document.text, item), key, target);
    return [{ name, item, comments }];
  });
  return annotate(document, annotations, target);
}

/** In an empty file, the comments that end it have to wait for the keys. */
export function isUnwrittenRoot({ text, root }: Document, node: Node): boolean {
  return node === root && text === "";
}

function merged(current: Comments, key: Key, { intent }: Target): Comments {
  const before = intent.before(key);
  const seen = commentsOf(before);
  // A key that takes another's place removes no comment by having none.
  const isEdited = intent.isEdited(key);
  const wanted = commentsOf(key, isEdited ? before : undefined);
  const setsInline = !isDeepStrictEqual(seen.inline, wanted.inline) && (isEdited || wanted.inline !== undefined);
  const mayLead = isEdited || hasText(wanted.lead) || (current.lead.length === 0 && !intent.isCopied(key));
  const unseen = current.lead.slice(0, Math.max(0, current.lead.length - seen.lead.length));
  return {
    inline: setsInline ? wanted.inline : current.inline,
    lead: mayLead && !isDeepStrictEqual(seen.lead, wanted.lead) ? [...unseen, ...wanted.lead] : current.lead,
  };
}

/** The edits that give new items their comments. Those that removed keys have left there stay. */
export function addComments(
  document: Document,
  owed: readonly { name: KeyName; comments: Comments }[],
  target: Target,
): Edit[] {
  const annotations = owed.map(({ name, comments: { inline, lead } }): Annotation => {
    const item = itemOf(nodeAt(document.root, partsBelow(target, name)) as Node) as Item;
    const current = commentsAt(document.text, item);
    const displaced = inline && current.inline ? [current.inline] : [];
    // A new table may have been set apart already.
    const isSetApart = current.lead.length > 0 && !hasText(current.lead.slice(-1)) && !hasText(lead.slice(0, 1));
    const comments = {
      inline: inline ?? current.inline,
      lead: [...current.lead, ...displaced, ...lead.slice(isSetApart ? 1 : 0)],
    };
    return { name, item, comments };
  });
  return annotate(document, annotations, target);
}

function annotate({ text }: Document, annotations: readonly Annotation[], target: Target): Edit[] {
  const inlineEdits: Edit[] = [];
  /** What is to stand before an item or a closing bracket, by where that starts. */
  const leads = new Map<number, Edit>();
  const unfolded = new Map<Node, string>();
  const breakBefore = (at: number, indent: string): void => {
    if (indentAt(text, at) !== undefined || leads.has(at)) return;
    leads.set(at, { start: spaceStart(text, at), end: at, text: `\n${indent}` });
  };
  /** A list on one line gets a line for each item. Returns the indentation of the items. */
  const unfold = (list: Node, name: KeyName): string => {
    const known = unfolded.get(list);
    if (known !== undefined) return known;
    const around = lineIndent(text, list.start);
    const model = list.items.map(({ start }) => indentAt(text, start)).find((each) => each !== undefined);
    const indent = model ?? around + LIST_INDENT;
    if (model === undefined) {
      refuseUnfolding(list, name, target);
      for (const { start } of list.items) breakBefore(start, indent);
      breakBefore(list.end - 1, around);
    }
    unfolded.set(list, indent);
    return indent;
  };

  for (const annotation of annotations) {
    const { name, item, comments } = annotation;
    const current = commentsAt(text, item);
    if (isDeepStrictEqual(current, comments)) continue;
    check(annotation, target);
    const list = isList(item.host) ? item.host : undefined;
    const indent = indentAt(text, item.start) ?? unfold(list as Node, name);

    if (!isDeepStrictEqual(current.inline, comments.inline)) {
      const close = closeOf(text, item);
      const old = inlineCommentAt(text, item);
      const edit = insertion(close, comments.inline ? spellRemark(comments.inline, " ") : "");
      inlineEdits.push(endsLine(text, close) ? { ...edit, end: lineEnd(text, old ?? close) } : edit);
      if (!endsLine(text, close)) breakBefore(spaceEnd(text, close), indent);
    }
    if (!isDeepStrictEqual(current.lead, comments.lead)) {
      const lines = comments.lead.map((remark) => `${spellRemark(remark, indent)}\n`).join("");
      const staysBesideBracket = text[spaceEnd(text, item.lead)] === "#" && hasText(comments.lead.slice(0, 1));
      const opening = list && !staysBesideBracket ? "\n" : "";
      leads.set(item.start, { start: item.lead, end: item.start, text: opening + lines + indent });
    }
  }
  return [...inlineEdits, ...leads.values()];
}

function check({ name, item, comments: { inline, lead } }: Annotation, { refuse }: Target): void {
  if (inline && item.node.kind === "root") refuse(name, "has no line for comment/#0. Use comment/#1 and on");
  for (const { space, text } of inline ? [inline, ...lead] : lead) {
    if (CONTROL.test(text ?? ""))
      refuse(name, "has a comment with a line end or a control character. Give each line its own");
    if (/[^ \t]/.test(space ?? "")) refuse(name, "has a comment whose space holds more than spaces and tabs");
  }
}

/** Only TOML 1.1 lets an inline table have several lines, so the file must not get its first by the way. */
function refuseUnfolding(list: Node, name: KeyName, { expected, intent, refuse }: Target): void {
  const key = expected.lookup(name);
  if (list.kind === "array" || (key && intent.isCopied(key))) return;
  refuse(name, "cannot have a comment in an inline table of one line. Put the comment on the table");
}

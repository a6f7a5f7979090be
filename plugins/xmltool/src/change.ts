import type { Edit } from "@elektra/core/plugin";
import type { XmlElement } from "@rgrove/parse-xml";
import { appending, childrenNamed, notesIn, removal, startTag } from "./markup.js";
import { commentOf, isBinary, textOf } from "./read.js";
import type { Entry, Renderer } from "./render.js";

/** The edits that make a `<key>` hold the entry. Each part is changed where it stands. */
export function changeKey(text: string, element: XmlElement, entry: Entry, renderer: Renderer): Edit[] {
  const edits: Edit[] = [];
  const tag = startTag(text, element);
  const setAttribute = (name: string, value: string): void => {
    const old = tag.attributes.get(name);
    const quote = text.charAt((old?.end ?? tag.attributesEnd) - 1);
    const spelled = renderer.attribute(value, quote);
    if (old) edits.push({ start: old.valueStart, end: old.end - 1, text: spelled });
    else edits.push({ start: tag.attributesEnd, end: tag.attributesEnd, text: ` ${name}=${quote}${spelled}${quote}` });
  };
  const setText = (child: XmlElement, value: string): void => {
    const { end: start, isEmpty } = startTag(text, child);
    const spelled = renderer.text(value, text.slice(start, child.end).includes("<![CDATA["));
    if (isEmpty) edits.push(appending(text, child, spelled, ""));
    else
      edits.push({ start, end: text.lastIndexOf("<", child.end - 1), text: spelled + notesIn(text, child).join("") });
  };

  if (entry.isBinary !== isBinary(element)) setAttribute("type", entry.isBinary ? "binary" : "string");
  if (entry.text !== textOf(element)) {
    const holder = childrenNamed(element, "value").at(-1);
    if (holder) setText(holder, entry.text);
    else setAttribute("value", entry.text);
  }
  if (entry.comment === commentOf(element)) return edits;

  const comments = childrenNamed(element, "comment");
  if (comments.length === 0) {
    return [...edits, appending(text, element, `<comment>${renderer.text(entry.comment, false)}</comment>`, "")];
  }
  // Each old element takes one line, and the last of them all that remain.
  const lines = entry.comment === "" ? [] : entry.comment.split("\n");
  for (const [index, comment] of comments.entries()) {
    const own = lines.slice(index, index === comments.length - 1 ? undefined : index + 1);
    if (own.length === 0) edits.push(removal(text, comment));
    else if (own.join("\n") !== comment.text) setText(comment, own.join("\n"));
  }
  return edits;
}

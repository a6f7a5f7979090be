import type { Key, KeyName, KeySet } from "@elektra/core";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { XmlElement } from "@rgrove/parse-xml";
import { changeKey } from "./change.js";
import { declaresUnicode } from "./encoding.js";
import { appending, childrenNamed, removal, spaceBefore, startTag } from "./markup.js";
import { COMMENT, type Document, isWithin } from "./read.js";
import { entryOf, heading, Renderer } from "./render.js";

type Context = WriteContext<string, Document | undefined>;

export function write(keys: KeySet, context: Context): readonly Edit[] | string {
  const { content, document, changes, expected, refuse } = context;
  const renderer = new Renderer(!declaresUnicode(content));
  for (const { after } of changes) if (after) forgetSpelling(expected.lookup(after.name));
  if (!document) return renderer.file([...keys].map((key) => entryOf(key, refuse)));

  const edits: Edit[] = [];
  const added: Key[] = [];
  const removed = new Map<XmlElement, KeyName>();
  for (const { name, after } of changes) {
    const elements = document.elements.get(name.toString()) ?? [];
    const last = elements.at(-1);
    if (!after) for (const element of elements) removed.set(element, name);
    else if (last) edits.push(...changeKey(content, last, entryOf(after, refuse), renderer));
    else added.push(after);
  }
  for (const [element, name] of removed) {
    if (childrenNamed(element, "key", "keyset").some((child) => !removed.has(child))) {
      refuse(name, "has other keys in its element, so it can only be removed together with them");
    }
    if (!(element.parent instanceof XmlElement && removed.has(element.parent))) edits.push(removal(content, element));
  }
  if (added.length > 0) edits.push(addition(added, document, renderer, context));

  const oldHeading = heading(document.elements.size);
  const start = content.slice(0, document.root.start).indexOf(oldHeading);
  if (start !== -1) edits.push({ start, end: start + oldHeading.length, text: heading(keys.size) });
  return edits;
}

/** An empty comment is none, and how another format starts and indents a comment means nothing here. */
function forgetSpelling(key: Key | undefined): void {
  key?.setMeta(`${COMMENT}/start`, undefined).setMeta(`${COMMENT}/space`, undefined);
  if (key?.getMeta(COMMENT) === "") key.setMeta(COMMENT, undefined);
}

/** New keys go to the end of the root, in the style of its last key. */
function addition(keys: readonly Key[], { root, home, base }: Document, renderer: Renderer, context: Context): Edit {
  const { parent, content, refuse } = context;
  const entries = keys.map((key) => {
    const name = home.join(key.name.relativeTo(parent));
    return { name, entry: { ...entryOf(key, refuse), name: name.toString() } };
  });
  const model = childrenNamed(root, "key").at(-1);
  if (!model || (model.attributes.name !== undefined && content.startsWith("\n</key>", model.end - 7))) {
    const tall = entries.map(({ entry }) => renderer.tallKey(entry));
    return appending(content, root, (model ? "\n\n" : "\n") + tall.join("\n\n"), "\n");
  }
  const gap = spaceBefore(content, model.start);
  const quote = content.charAt(startTag(content, model).attributesEnd - 1);
  const flat = entries.map(({ name, entry }) => {
    const isRelative = model.attributes.name === undefined && isWithin(base, name) && !name.equals(base);
    return gap + renderer.flatKey(entry, isRelative ? name.relativeTo(base) : undefined, quote);
  });
  return appending(content, root, flat.join(""), "");
}

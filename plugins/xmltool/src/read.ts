import { ElektraError, Key, KeyName, type KeyValue } from "@elektra/core";
import { MAX_DEPTH } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import type { XmlElement } from "@rgrove/parse-xml";
import { childrenNamed, parse } from "./markup.js";

export const COMMENT = "comment/#0";

export interface Document {
  readonly root: XmlElement;
  /** The name in the file that stands for the mountpoint. It is another only if no key lies in the mountpoint. */
  readonly home: KeyName;
  /** What a `basename` directly in the root is relative to. */
  readonly base: KeyName;
  /** By the key's name. Of several, the last counts. */
  readonly elements: ReadonlyMap<string, readonly XmlElement[]>;
}

export function read(text: string, { parent, add, fail, warn }: ReadContext): Document | undefined {
  if (text.trim() === "") return undefined;
  const root = parse(text, fail);
  if (root.name !== "keyset") fail("Expected <keyset> as the root. For other XML, use the format xml", root.start);

  const nameOf = ({ name: tag, attributes, start }: XmlElement, outer: KeyName): KeyName => {
    try {
      if (tag === "key" && attributes.name !== undefined) return absolute(attributes.name, parent);
      const base = attributes.parent === undefined ? outer : absolute(attributes.parent, parent);
      if (tag === "keyset") return base;
      if (attributes.basename !== undefined) return base.join(attributes.basename);
    } catch (error) {
      if (!(error instanceof ElektraError)) throw error;
      fail(error.message, start);
    }
    return fail("This key has no name. Give it the attribute name or basename", start);
  };

  const listed: { name: KeyName; element: XmlElement }[] = [];
  const visit = (element: XmlElement, outer: KeyName, depth: number): void => {
    if (depth > MAX_DEPTH) fail(`Elements are nested more than ${MAX_DEPTH} levels deep`, element.start);
    const name = nameOf(element, outer);
    if (element.name === "key") listed.push({ name, element });
    for (const child of childrenNamed(element, "key", "keyset")) visit(child, name, depth + 1);
  };
  visit(root, parent, 0);

  const [first] = listed;
  const isFromElsewhere = first && !listed.some(({ name }) => isWithin(parent, name));
  const home = isFromElsewhere ? KeyName.of(first.name.namespace) : parent;
  const outside = listed.filter(({ name }) => !isWithin(home, name));
  if (outside[0]) {
    const which = `${outside[0].name.toString()}${outside.length > 1 ? ` and ${outside.length - 1} more are` : " is"}`;
    warn(`${which} outside of ${home.toString()}, and so not read`, outside[0].element.start);
  }

  const elements = new Map<string, XmlElement[]>();
  for (const { name: written, element } of listed.filter(({ name }) => isWithin(home, name))) {
    const name = parent.join(written.relativeTo(home));
    const comment = commentOf(element);
    add(new Key(name, valueOf(element), comment === "" ? undefined : { [COMMENT]: comment }), element.start);
    const same = elements.get(name.toString()) ?? [];
    same.push(element);
    elements.set(name.toString(), same);
  }
  return { root, home, base: nameOf(root, parent), elements };
}

export function isWithin(outer: KeyName, name: KeyName): boolean {
  return outer.namespace === name.namespace && outer.contains(name);
}

/** Elektra 0.7 wrote `user/a` for `user:/a`, and `user:owner/a` to name the owner. */
function absolute(text: string, parent: KeyName): KeyName {
  const name = KeyName.parse(text.replace(/^(user|system)(?::[^/]+)?(?:\/|$)/, "$1:/"));
  return name.namespace === "cascading" ? name.withNamespace(parent.namespace) : name;
}

export function isBinary({ attributes: { type } }: XmlElement): boolean {
  return type === "binary" || type === "bin";
}

export function textOf(element: XmlElement): string {
  return childrenNamed(element, "value").at(-1)?.text ?? element.attributes.value ?? "";
}

function valueOf(element: XmlElement): KeyValue {
  const text = textOf(element);
  if (!isBinary(element)) return text;
  return text === "" ? null : new TextEncoder().encode(text);
}

export function commentOf(element: XmlElement): string {
  return childrenNamed(element, "comment")
    .map(({ text }) => text)
    .join("\n");
}

import { MAX_DEPTH } from "@elektra/core/format";
import type { Edit, ReadContext } from "@elektra/core/plugin";
import { parseXml, XmlComment, XmlElement, XmlError, XmlProcessingInstruction } from "@rgrove/parse-xml";

// The library's tree, and the offsets within tags that it does not tell.

export function parse(text: string, fail: ReadContext["fail"]): XmlElement {
  try {
    return parseXml(text, { includeOffsets: true, preserveCdata: true, preserveComments: true }).root as XmlElement;
  } catch (error) {
    if (error instanceof RangeError) fail(`Elements are nested more than ${MAX_DEPTH} levels deep`, 0);
    if (!(error instanceof XmlError)) throw error;
    // Its position counts code points, and its message goes on to quote the line.
    const offset = Array.from(text).slice(0, error.pos).join("").length;
    return fail(`${error.message.replace(/ \(line \d[^]*/, "")}. Correct the XML here`, offset);
  }
}

export function childrenNamed({ children }: XmlElement, ...names: string[]): XmlElement[] {
  return children.filter((child): child is XmlElement => child instanceof XmlElement && names.includes(child.name));
}

export interface StartTag {
  /** Each starts at the white space before its name. */
  readonly attributes: ReadonlyMap<string, { start: number; valueStart: number; end: number }>;
  /** After the last attribute. */
  readonly attributesEnd: number;
  readonly end: number;
  readonly isEmpty: boolean;
}

export function startTag(text: string, element: XmlElement): StartTag {
  const attributes = new Map<string, { start: number; valueStart: number; end: number }>();
  const attribute = /(\s+([^\s=>]+)\s*=\s*)(?:"[^"]*"|'[^']*')/y;
  let at = (attribute.lastIndex = element.start + 1 + element.name.length);
  for (let match; (match = attribute.exec(text)); at = attribute.lastIndex) {
    const [, opening = "", name = ""] = match;
    attributes.set(name, { start: at, valueStart: at + opening.length + 1, end: attribute.lastIndex });
  }
  const end = text.indexOf(">", at) + 1;
  return { attributes, attributesEnd: at, end, isEmpty: end === element.end };
}

export function spaceBefore(text: string, offset: number): string {
  let start = offset;
  while (/[ \t\n]/.test(text.charAt(start - 1))) start--;
  return text.slice(start, offset);
}

/** The comments and processing instructions in an element, as they are written. */
export function notesIn(text: string, { children }: XmlElement): string[] {
  return children.flatMap((child) => {
    if (child instanceof XmlElement) return notesIn(text, child);
    const isNote = child instanceof XmlComment || child instanceof XmlProcessingInstruction;
    return isNote ? [text.slice(child.start, child.end)] : [];
  });
}

/** An element takes its line with it, unless that holds more, and leaves its comments in its place. */
export function removal(text: string, element: XmlElement): Edit {
  const { start, end } = element;
  const gap = spaceBefore(text, start);
  const notes = notesIn(text, element).join(gap.slice(Math.max(gap.lastIndexOf("\n"), 0)));
  const comment = /[ \t]*<!--/y;
  comment.lastIndex = end;
  return { start: notes !== "" || comment.test(text) ? start : start - gap.length, end, text: notes };
}

/** Adds text after an element's last child, or as its first. `closing` goes before an end tag that has to be made. */
export function appending(text: string, element: XmlElement, added: string, closing: string): Edit {
  const { attributesEnd, isEmpty } = startTag(text, element);
  if (isEmpty) return { start: attributesEnd, end: element.end, text: `>${added}${closing}</${element.name}>` };
  const endTag = text.lastIndexOf("<", element.end - 1);
  const at = endTag - spaceBefore(text, endTag).length;
  return { start: at, end: at, text: added };
}

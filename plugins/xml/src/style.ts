import type { Element } from "./document.js";
import type { Plan } from "./plan.js";
import type { Spelling } from "./spelling.js";

/** The habits of a file, for what has no neighbour to follow. */
export interface Style {
  readonly spelling: Spelling;
  /** One level of indentation. */
  readonly unit: string;
  readonly quote: string;
  /** `/>`, with a space before it or without. */
  readonly emptyEnd: string;
}

export function styleOf(text: string, root: Element | undefined, spelling: Spelling): Style {
  const attribute = root && find(root, ({ attributes }) => attributes.length > 0)?.attributes[0];
  const empty = root && find(root, ({ inner }) => !inner);
  const child = root?.items.find(({ kind }) => kind === "element");
  const outer = (root && indentAt(text, root.start)) ?? "";
  return {
    spelling,
    unit: (child && indentAt(text, child.start)?.slice(outer.length)) ?? "  ",
    quote: attribute ? text.charAt(attribute.end - 1) : '"',
    emptyEnd: empty && text[empty.end - 3] === " " ? " />" : "/>",
  };
}

function find(element: Element, test: (element: Element) => boolean): Element | undefined {
  if (test(element)) return element;
  for (const item of element.items) {
    const found = item.kind === "element" ? find(item, test) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** The indentation of what starts at `offset`. Undefined unless that is the first on its line. */
export function indentAt(text: string, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || text[start - 1] === "\n" ? text.slice(start, offset) : undefined;
}

/** A new element. Without `indent` it takes one line. `lineEnd` parts its own children. */
export function render(plan: Plan, indent: string | undefined, style: Style, lineEnd = "\n"): string {
  const { spelling, unit, quote, emptyEnd } = style;
  let text = `<${plan.name}`;
  for (const [name, value] of plan.attributes) text += ` ${name}=${quote}${spelling.attribute(value, quote)}${quote}`;
  if (plan.value === "" && plan.added.length === 0) return text + emptyEnd;

  text += `>${spelling.text(plan.value)}`;
  const inner = indent === undefined ? undefined : indent + unit;
  for (const child of plan.added) text += (inner === undefined ? "" : lineEnd + inner) + render(child, inner, style);
  if (indent !== undefined && plan.added.length > 0) text += lineEnd + indent;
  return `${text}</${plan.name}>`;
}

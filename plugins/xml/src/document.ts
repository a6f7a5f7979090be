export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Its span starts at the white space before its name. */
export interface Attribute extends Span {
  readonly name: string;
  readonly value: string;
  readonly nameStart: number;
  /** After the opening quote. */
  readonly valueStart: number;
}

export interface Element extends Span {
  readonly kind: "element";
  readonly name: string;
  readonly attributes: readonly Attribute[];
  /** What lies between its tags. Undefined for `<a/>`. */
  readonly inner: Span | undefined;
  /** Only layout, which is white space, lies between these. */
  readonly items: readonly Item[];
}

/** A part of an element's value. */
export interface Piece extends Span {
  readonly kind: "text" | "cdata";
  readonly value: string;
}

/** A comment or a processing instruction. */
export interface Note extends Span {
  readonly kind: "note";
}

/** A reference to an entity that holds markup, or that is not read. The offsets of its items are not the file's. */
export interface Inclusion extends Span {
  readonly kind: "inclusion";
  readonly items: readonly Item[];
}

export type Item = Element | Piece | Note | Inclusion;

export interface Document {
  /** Undefined if the file has no more than a prolog. */
  readonly root: Element | undefined;
  /** Whether a comment, a processing instruction or a DOCTYPE stands outside of the root. */
  readonly hasNotes: boolean;
}

export function valueOf(items: readonly Item[]): string {
  let value = "";
  for (const item of items) {
    if (item.kind === "inclusion") value += valueOf(item.items);
    else if (item.kind === "text" || item.kind === "cdata") value += item.value;
  }
  return value;
}

export interface Child {
  readonly element: Element;
  /** The reference that brought it in, if an entity did. */
  readonly inclusion: Inclusion | undefined;
}

/** The child elements, grouped by name. */
export function childrenOf({ items }: Element): Map<string, Child[]> {
  const groups = new Map<string, Child[]>();
  const collect = (item: Item, inclusion: Inclusion | undefined): void => {
    if (item.kind === "inclusion") for (const inner of item.items) collect(inner, inclusion ?? item);
    if (item.kind !== "element") return;
    const group = groups.get(item.name);
    if (group) group.push({ element: item, inclusion });
    else groups.set(item.name, [{ element: item, inclusion }]);
  };
  for (const item of items) collect(item, undefined);
  return groups;
}

/** The comments and processing instructions in an element, at any depth. */
export function notesOf({ items }: Element, notes: Note[] = []): Note[] {
  for (const item of items) {
    if (item.kind === "note") notes.push(item);
    else if (item.kind === "element") notesOf(item, notes);
  }
  return notes;
}

import { withoutLayout } from "./characters.js";

const NAMED: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

function reference(character: string): string {
  return NAMED[character] ?? `&#x${(character.codePointAt(0) ?? 0).toString(16).toUpperCase()};`;
}

/** Spells values for a file whose encoding lacks the characters that `unwritable` matches. */
export class Spelling {
  readonly #unwritable: RegExp | undefined;

  constructor(unwritable: RegExp | undefined) {
    this.#unwritable = unwritable;
  }

  /** Whether the text can be written where there are no references: in a name, or in CDATA. */
  isWritable(text: string): boolean {
    return this.#encoded(text) === text;
  }

  /** White space that would be taken for layout is written as references. */
  text(value: string): string {
    const [start, end] = withoutLayout(value, 0, value.length) ?? [0, 0];
    const edge = (space: string): string => space.replace(/\s/g, reference);
    const middle = this.#encoded(value.slice(start, end).replace(/[&<>\r]/g, reference));
    return edge(value.slice(0, start)) + middle + edge(value.slice(end));
  }

  attribute(value: string, quote: string): string {
    return this.#encoded(value.replace(quote === '"' ? /[&<"\t\n\r]/g : /[&<'\t\n\r]/g, reference));
  }

  /** Undefined if CDATA cannot hold the value. */
  cdata(value: string): string | undefined {
    if (value.includes("\r") || !this.isWritable(value)) return undefined;
    return `<![CDATA[${value.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  }

  #encoded(text: string): string {
    return this.#unwritable ? text.replace(this.#unwritable, reference) : text;
  }
}

import { Key, KeyName } from "@elektra/core";
import { entryName, type Section } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { headerName, type NiDocument, type NiEntry } from "./document.js";
import { scanName, scanValue, skipSpace } from "./scan.js";

/** A key, gathered from its value's line and its sections. */
interface Draft {
  readonly name: KeyName;
  readonly header: KeyName;
  readonly meta: Map<string, string>;
  value: string;
  offset: number;
}

const META = KeyName.of("meta");
const UNSTYLED = { indent: "", hasPrefix: false, separator: "", isQuoted: false };

export function read(text: string, context: ReadContext): NiDocument {
  const reader = new Reader(text, context);
  for (let at = 0; at < text.length;) at = reader.line(at);
  for (const { name, value, meta, offset } of reader.drafts.values()) context.add(new Key(name, value, meta), offset);
  return { entries: reader.entries, sections: reader.sections };
}

class Reader {
  readonly drafts: Map<string, Draft> = new Map();
  readonly entries: NiEntry[] = [];
  readonly sections: Section[] = [];
  readonly #text: string;
  readonly #context: ReadContext;
  #place: Draft | "top" | "nested" = "top";

  constructor(text: string, context: ReadContext) {
    this.#text = text;
    this.#context = context;
  }

  /** Reads what starts on one line, and returns where the next starts. */
  line(lineStart: number): number {
    const text = this.#text;
    const start = skipSpace(text, lineStart);
    // "# = 1" is the value of an array's wildcard.
    const isComment = /^(?:[;\n]|#\s+[^=\s])/.test(text.slice(start, this.#next(start)));
    if (isComment) return this.#next(start);
    return this.#next(text[start] === "[" ? this.#header(lineStart, start) : this.#assignment(lineStart, start));
  }

  #next(offset: number): number {
    return this.#text.indexOf("\n", offset) + 1;
  }

  #draft(path: string, offset: number): Draft {
    const name = entryName(path, offset, this.#context);
    const id = name.toString();
    const draft = this.drafts.get(id) ?? { name, header: headerName(name), meta: new Map(), value: "", offset };
    this.drafts.set(id, draft);
    return draft;
  }

  #header(lineStart: number, start: number): number {
    const text = this.#text;
    const { fail, warn } = this.#context;
    if (text[start + 1] === "[") {
      warn(
        "A nested section holds no metadata, so it is passed over. Write its whole path in one pair of brackets",
        start,
      );
      this.#place = "nested";
      this.sections.push({ name: "nested", start: lineStart, next: this.#next(start) });
      return start;
    }
    const { text: path, after: end } =
      scanName(text, skipSpace(text, start + 1), "]") ?? fail("This header is never closed. End it with ]", start);
    const rest = skipSpace(text, end);
    if (!";#\n".includes(text.charAt(rest)))
      warn("The text after this header is passed over. Move it to a new line", rest);
    this.#place = this.#draft(path, start);
    const { name, header } = this.#place;
    this.sections.push({ name: name.toString(), start: lineStart, next: lineStart });
    this.entries.push({
      ...UNSTYLED,
      kind: "header",
      name: header,
      start,
      end,
      next: this.#next(end),
      valueStart: end,
    });
    return end;
  }

  #assignment(lineStart: number, start: number): number {
    const text = this.#text;
    const label = scanName(text, start, "=");
    if (!label) {
      if (text[start] !== "#")
        this.#context.warn("This line has no =, so it is passed over. Start a comment with ;", start);
      return start;
    }
    const first = skipSpace(text, label.after);
    // An empty value leaves the space before a comment to the comment.
    const valueStart = text[first] === ";" ? label.after : first;
    const { text: value, isQuoted, comments, end: valueEnd } = scanValue(text, first, this.#context);
    const end = valueEnd === first ? valueStart : valueEnd;
    const name = this.#store(label.text, value, start, valueStart);
    if (!name) return end;
    this.entries.push({
      kind: this.#place === "top" ? "value" : "meta",
      name,
      start,
      end,
      next: this.#next(end),
      comments,
      indent: label.end === start ? "" : text.slice(lineStart, start),
      hasPrefix: label.text.startsWith("meta:/"),
      separator: text.slice(label.end === start ? lineStart : label.end, valueStart),
      valueStart,
      isQuoted,
    });
    return end;
  }

  /** Returns the entry's name, unless the line is passed over. */
  #store(label: string, value: string, start: number, valueStart: number): KeyName | undefined {
    const { fail, warn } = this.#context;
    if (this.#place === "nested") return undefined;
    if (this.#place === "top") return Object.assign(this.#draft(label, start), { value, offset: valueStart }).name;
    const path = entryName(label.replace(/^meta:\//, ""), start, { parent: META, fail }).relativeTo(META);
    if (path === "") {
      warn("This metadata has no name, so it is passed over. Put one before the =", start);
      return undefined;
    }
    this.#place.meta.set(path, value);
    return this.#place.header.join(path);
  }
}

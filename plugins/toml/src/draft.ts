import type { Edit } from "@elektra/core/plugin";
import { parse } from "./parse.js";
import type { Document, Fail } from "./syntax.js";

/** New text, or a range of the original text. */
type Run = string | { readonly start: number; readonly end: number };

const lengthOf = (run: Run): number => (typeof run === "string" ? run.length : run.end - run.start);

/** A text that is edited in several steps, and knows the sum of them as edits of the original. */
export class Draft {
  readonly #original: string;
  readonly #fail: Fail;
  #runs: Run[];
  #document: Document | undefined;

  constructor(document: Document, fail: Fail) {
    this.#original = document.text;
    this.#fail = fail;
    this.#runs = [{ start: 0, end: document.text.length }];
    this.#document = document;
  }

  /** The text as it is now, parsed on request. */
  get document(): Document {
    const textOf = (run: Run): string => (typeof run === "string" ? run : this.#original.slice(run.start, run.end));
    return (this.#document ??= parse(this.#runs.map(textOf).join(""), this.#fail));
  }

  get edits(): Edit[] {
    const edits: Edit[] = [];
    let start = 0;
    let text = "";
    for (const run of [...this.#runs, { start: this.#original.length, end: this.#original.length }]) {
      if (typeof run === "string") text += run;
      else {
        if (text !== "" || run.start > start) edits.push({ start, end: run.start, text });
        [start, text] = [run.end, ""];
      }
    }
    return edits;
  }

  /** Takes edits of the text as it is now. */
  apply(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    const rest = this.#runs.toReversed();
    const runs: Run[] = [];
    let offset = 0;
    const advance = (to: number, keeps: boolean): void => {
      for (let run; offset < to && (run = rest.pop()) !== undefined;) {
        const length = Math.min(lengthOf(run), to - offset);
        if (keeps) runs.push(slice(run, 0, length));
        if (length < lengthOf(run)) rest.push(slice(run, length, lengthOf(run)));
        offset += length;
      }
    };
    for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      advance(start, true);
      advance(end, false);
      runs.push(text);
    }
    advance(Infinity, true);
    this.#runs = runs;
    this.#document = undefined;
  }
}

function slice(run: Run, from: number, to: number): Run {
  return typeof run === "string" ? run.slice(from, to) : { start: run.start + from, end: run.start + to };
}

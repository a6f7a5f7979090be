import type { Key } from "../keys/key.js";
import type { KeyName } from "../names/key-name.js";
import type { Entry, EntryFile, Section } from "./entries.js";
import { MAX_DEPTH } from "./limits.js";

/** A section with what stands in it. */
export interface Block<E extends Entry> extends Section {
  readonly entries: readonly E[];
  /** Where the next section starts. */
  readonly end: number;
  /** The last entry up to its end, or else the first one after it. */
  readonly nearest: E | undefined;
}

/** The top of the file, and then each section. */
export function blocksOf<E extends Entry>(content: string, { entries, sections }: EntryFile<E>): Block<E>[] {
  const all = [{ name: "", start: 0, next: 0 }, ...(sections?.all ?? [])];
  let taken = 0;
  return all.map((section, index) => {
    const end = all[index + 1]?.start ?? content.length;
    const first = taken;
    while ((entries[taken]?.start ?? end) < end) taken++;
    return { ...section, end, entries: entries.slice(first, taken), nearest: entries[Math.max(taken - 1, 0)] };
  });
}

interface Neighbour<E extends Entry> {
  readonly block: Block<E>;
  readonly entry: E;
}

/** Finds, for each of `added`, the last entry in a section of that name that shares the most ancestors with it. */
export function neighbourFinder<E extends Entry>(
  blocks: readonly Block<E>[],
  added: readonly Key[],
): (key: Key, section: string) => Neighbour<E> | undefined {
  const wanted = new Set(added.flatMap(({ name }) => ancestors(name)));
  const bySection = new Map<string, Map<string, Neighbour<E>>>();
  for (const block of wanted.size > 0 ? blocks : []) {
    const last = bySection.get(block.name) ?? new Map<string, Neighbour<E>>();
    bySection.set(block.name, last);
    for (const entry of block.entries) {
      for (const ancestor of ancestors(entry.name)) if (wanted.has(ancestor)) last.set(ancestor, { block, entry });
    }
  }
  return ({ name }, section) => {
    const last = bySection.get(section);
    return last?.get(ancestors(name).findLast((ancestor) => last.has(ancestor)) ?? "");
  };
}

/** The beginnings of the escaped name, from the empty one, which all names share. */
function ancestors(name: KeyName): string[] {
  const text = name.toString();
  const found: string[] = [];
  for (let at = 0; at !== -1 && found.length < MAX_DEPTH; at = text.indexOf("/", at + 1)) found.push(text.slice(0, at));
  return found;
}

/** Where the first entry outside of all sections goes. It does not part the first header from the comment on it. */
export function topOfFile(content: string, [, first]: readonly Section[]): number {
  return first ? content.slice(0, first.start).lastIndexOf("\n\n") + 1 : content.length;
}

export function lineStart(content: string, offset: number): number {
  return offset === 0 ? 0 : content.lastIndexOf("\n", offset - 1) + 1;
}

export function isBlank(content: string, start: number, end: number): boolean {
  return content.slice(start, end).trim() === "";
}

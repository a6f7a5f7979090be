import type { Key } from "../keys/key.js";
import type { Entry, EntryFile, Section } from "./entries.js";
import { type Block, blocksOf, isBlank, lineStart, neighbourFinder, topOfFile } from "./entry-places.js";
import type { Edit, WriteContext } from "./format.js";

/**
 * The edits that carry out `changes` in a file of entries, for a format with `wholeLines`. It refuses bytes.
 *
 * A new entry follows the last one of its section that shares the most of its name, and a new section goes to the end.
 * A removed entry leaves its comments. A section goes with its last entry, unless there is a comment in it.
 */
export function editEntries<E extends Entry>(
  { content, changes, refuse }: Pick<WriteContext<string, unknown>, "content" | "changes" | "refuse">,
  file: EntryFile<E>,
): Edit[] {
  const found = new Map<string, E[]>(changes.map(({ name }) => [name.toString(), []]));
  for (const entry of file.entries) found.get(entry.name.toString())?.push(entry);

  const edits: Edit[] = [];
  const added: Key[] = [];
  const removed = new Set<E>();
  for (const { name, after } of changes) {
    if (after?.value instanceof Uint8Array) refuse(after, "holds bytes, but the file holds text. Mount base64 with it");
    const entries = found.get(name.toString()) ?? [];
    const last = entries.at(-1);
    if (!after) for (const entry of entries) removed.add(entry);
    else if (last) edits.push(...movedComments(content, last), file.change(last, after));
    else added.push(after);
  }
  if (added.length === 0 && removed.size === 0) return edits;

  const blocks = blocksOf(content, file);
  const { insertions, grown, newSections } = additions(content, file, blocks, added);
  const emptied = blocks.filter((block) => !grown.has(block) && isEmptied(content, block, removed));
  for (const block of emptied) for (const entry of block.entries) removed.delete(entry);
  const sectionRemovals = removeSections(content, emptied, blocks.length - 1);
  return [
    ...edits,
    ...insertions,
    ...Array.from(removed).flatMap((entry) => [...movedComments(content, entry), removal(content, entry)]),
    ...sectionRemovals,
    ...appendSections(content, file, newSections, content !== "" && !coversAll(content, sectionRemovals), insertions),
  ];
}

function movedComments(content: string, { start, comments }: Entry): Edit[] {
  return comments ? [insertion(lineStart(content, start), comments)] : [];
}

function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** Takes the whole line, unless something else stands on it. */
function removal(content: string, { start, end }: Entry): Edit {
  let before = start;
  let after = end;
  while (/[^\S\n]/.test(content.charAt(before - 1))) before--;
  while (/[^\S\n]/.test(content.charAt(after))) after++;
  const isAlone = (before === 0 || content[before - 1] === "\n") && content[after] === "\n";
  return isAlone ? { start: before, end: after + 1, text: "" } : { start, end: after, text: "" };
}

function additions<E extends Entry>(
  content: string,
  file: EntryFile<E>,
  blocks: readonly Block<E>[],
  added: readonly Key[],
): { insertions: Edit[]; grown: Set<Block<E>>; newSections: string[] } {
  const lastBlocks = new Map(blocks.map((block) => [block.name, block]));
  const neighbourOf = neighbourFinder(blocks, added);
  const top = topOfFile(content, blocks);
  const insertions: Edit[] = [];
  const grown = new Set<Block<E>>();
  const newSections = new Map<string, string>();
  for (const key of added) {
    const section = file.sections?.nameOf(key) ?? "";
    const { block = lastBlocks.get(section), entry } = neighbourOf(key, section) ?? {};
    if (block) {
      const line = `${file.add(key, entry ?? block.nearest)}\n`;
      insertions.push(insertion(entry?.next ?? (block === blocks[0] ? top : block.next), line));
      grown.add(block);
    } else {
      const text = newSections.get(section) ?? file.sections?.header(key) ?? "";
      newSections.set(section, `${text}${file.add(key, file.entries.at(-1))}\n`);
    }
  }
  return { insertions, grown, newSections: [...newSections.values()] };
}

/** Whether the section loses all its entries, and has nothing else. */
function isEmptied<E extends Entry>(content: string, block: Block<E>, removed: ReadonlySet<E>): boolean {
  if (block.name === "" || block.stays || block.entries.length === 0) return false;
  let at = block.next;
  for (const entry of block.entries) {
    if (!removed.has(entry) || entry.comments || !isBlank(content, at, entry.start)) return false;
    at = entry.end;
  }
  return isBlank(content, at, block.end);
}

/** Each takes the empty line before it along. At the very top of the file it is the one after it. */
function removeSections(content: string, emptied: readonly Block<Entry>[], sectionCount: number): Edit[] {
  const edits: Edit[] = [];
  for (const block of emptied) {
    const start = followsEmptyLine(content, block) ? block.start - 1 : block.start;
    const end = block.entries.at(-1)?.next ?? block.next;
    const previous = edits.at(-1);
    if (previous && previous.end >= start) edits[edits.length - 1] = { ...previous, end };
    else edits.push({ start, end, text: "" });
  }
  const [first] = edits;
  if (first?.start === 0 && emptied.length < sectionCount && content.startsWith("\n", first.end)) {
    edits[0] = { ...first, end: first.end + 1 };
  }
  return edits;
}

function followsEmptyLine(content: string, { start }: Section): boolean {
  return start > 0 && (start === 1 || content[start - 2] === "\n");
}

function coversAll(content: string, [first]: readonly Edit[]): boolean {
  return first?.start === 0 && first.end === content.length;
}

/** They go before the empty lines that end the file, so that removing them restores it. */
function appendSections<E extends Entry>(
  content: string,
  { entries, sections }: EntryFile<E>,
  texts: readonly string[],
  hasText: boolean,
  insertions: readonly Edit[],
): Edit[] {
  if (texts.length === 0) return [];
  const lastLineEnd = content.indexOf("\n", content.trimEnd().length) + 1;
  const at = insertions.reduce((max, { end }) => Math.max(max, end), Math.max(lastLineEnd, entries.at(-1)?.next ?? 0));
  const model = sections?.all.slice(1) ?? [];
  const gap = model.length === 0 || model.some((section) => followsEmptyLine(content, section)) ? "\n" : "";
  return [insertion(at, (hasText || insertions.length > 0 ? gap : "") + texts.join(gap))];
}

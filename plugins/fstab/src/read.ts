import { Key, type KeyName } from "@elektra/core";
import { type Line, splitLines } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { unescapeField } from "./escaping.js";
import { DEFAULTS, FIELDS, type FileSystem, fileSystemNamer, isNumeric, keysOf } from "./file-systems.js";

export interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** The white space before it. */
  readonly gap: string;
}

export interface TableLine extends Line {
  readonly name: KeyName;
  readonly fileSystem: FileSystem;
  /** The fields that the line spells out: three at least. */
  readonly words: readonly Word[];
  /** From its # on. */
  readonly comment: Word | undefined;
}

export function read(text: string, { parent, add, fail }: ReadContext): TableLine[] {
  const nameOf = fileSystemNamer(parent);
  const found: TableLine[] = [];
  if (text !== "") add(new Key(parent), 0);
  for (const line of splitLines(text)) {
    const words = wordsOf(line);
    const comment = words.at(-1)?.text.startsWith("#") ? words.pop() : undefined;
    if (words.length === 0) continue;
    if (words.length < 3 || words.length > FIELDS.length || line.text.includes("\0")) {
      const reason = `A line has three to six fields: ${FIELDS.join(", ")}. Write a space within one as \\040`;
      fail(reason, words[FIELDS.length]?.start ?? line.start);
    }
    const fileSystem = FIELDS.map((field, at) => {
      const word = words[at];
      if (!word) return DEFAULTS[at] as string;
      if (isNumeric(field) && !/^-?\d+$/.test(word.text)) {
        fail(`The field ${field} must be a whole number. Write a space within an earlier field as \\040`, word.start);
      }
      return unescapeField(word.text);
    });
    const name = nameOf(fileSystem);
    for (const [at, key] of keysOf(name, fileSystem).entries()) add(key, words[at - 1]?.start ?? line.start);
    found.push({ ...line, name, fileSystem, words, comment });
  }
  return found;
}

/** A comment is one word, and the last. A # within a word, as in sshfs#host, starts none. */
function wordsOf(line: Line): Word[] {
  let previous = 0;
  return Array.from(line.text.matchAll(/#.*|[^ \t]+/gs), ({ 0: text, index }) => {
    const gap = line.text.slice(previous, index);
    previous = index + text.length;
    return { text, start: line.start + index, end: line.start + previous, gap };
  });
}

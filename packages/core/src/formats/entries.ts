import { ElektraError } from "../errors.js";
import type { Key } from "../keys/key.js";
import type { KeyName } from "../names/key-name.js";
import type { Edit, ReadContext } from "./format.js";

/** One setting in a file of lines, such as `port = 80`. A format extends it with what it needs to know of its style. */
export interface Entry {
  /** Several entries may share a name. A change goes to the last of them, and a removal to all. */
  readonly name: KeyName;
  /** Where it starts, after any indentation. */
  readonly start: number;
  /** Where it ends, before any comment and the line end. */
  readonly end: number;
  /** The start of the line after it, where another entry can go. */
  readonly next: number;
  /** The comments between the lines of its value, as whole lines. They move above it when it changes or goes. */
  readonly comments?: string;
}

/** The header that stands above some entries, such as `[server]`. It holds for those up to the next one. */
export interface Section {
  /** Several sections may share it. The empty name is that of the top of the file, before any header. */
  readonly name: string;
  /** The start of the header's line. */
  readonly start: number;
  /** The start of the line after the header. If that is `start`, the header is never removed as such. */
  readonly next: number;
  /** Whether the header must outlast its entries, as it must if there is a comment on its line. */
  readonly stays?: boolean;
}

/** What `editEntries` must know of a file: where its entries are, and how one is spelled. */
export interface EntryFile<E extends Entry> {
  /** In the file's order. */
  readonly entries: readonly E[];
  /** The edit, within the entry, that makes it hold `key`. */
  change(entry: E, key: Key): Edit;
  /** A new entry without its last line end, in the style of `neighbour`. A file without entries has none. */
  add(key: Key, neighbour: E | undefined): string;
  /** For a format that has sections. */
  readonly sections?: {
    /** In the file's order. */
    readonly all: readonly Section[];
    /** The name of the section for a new key. Empty for the top of the file, before any header. */
    nameOf(key: Key): string;
    /** The header of a new section for that key, with its line end. */
    header(key: Key): string;
  };
}

/** The key name for an escaped path that a file gives at `offset`. If it is none, the read ends with a syntax error. */
export function entryName(
  path: string,
  offset: number,
  { parent, fail }: Pick<ReadContext, "parent" | "fail">,
): KeyName {
  try {
    return parent.join(path);
  } catch (error) {
    if (!(error instanceof ElektraError)) throw error;
    return fail(error.message.replace(/\n.*/s, ""), offset);
  }
}

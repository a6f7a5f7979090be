import type { KeyChange } from "../keys/changes.js";
import type { Key } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";
import type { KeyName } from "../names/key-name.js";
import type { HelperContract } from "../plugins/contract.js";

/** Replaces the old text from `start` up to `end`. */
export interface Edit {
  /** The offset of the first character that is replaced. */
  readonly start: number;
  /** The offset after the last character that is replaced. */
  readonly end: number;
  /** With line feeds, whatever line ends the file has. */
  readonly text: string;
}

/** What a format is given to read a file. Offsets count from the start of the content that it was given. */
export interface ReadContext<State = undefined> {
  /** The name of the file's root. */
  readonly parent: KeyName;
  /** Its own configuration and the mountpoint's. Look keys up by cascading name. */
  readonly config: KeySet;
  /** What `open` returned. */
  readonly state: State;
  /** What the text was decoded from, for a format whose files declare that themselves. Undefined for bytes. */
  readonly encoding:
    { readonly name: "UTF-8" | "UTF-16LE" | "UTF-16BE" | "Latin-1"; readonly hasMark: boolean } | undefined;
  /**
   * Delivers a key, which becomes read-only, with the offset of its value. The last key of a name counts.
   * Any order will do, and that of their names is quickest.
   */
  readonly add: (key: Key, offset: number) => void;
  /**
   * Instead of `add`, for a format with an index: the number of keys, and how to get each, in the order of their names.
   * `entryAt` is called when a key is first looked at, which may be never.
   */
  readonly index: (count: number, entryAt: (position: number) => { key: Key; line?: number; column?: number }) => void;
  /** Ends the read with a syntax error. */
  readonly fail: (reason: string, offset: number) => never;
  /** Reports something that was passed over. */
  readonly warn: (reason: string, offset: number) => void;
}

/** What a format is given to change a file. */
export interface WriteContext<Content, Document, State = undefined> {
  /** The name of the file's root. */
  readonly parent: KeyName;
  /** Its own configuration and the mountpoint's. Look keys up by cascading name. */
  readonly config: KeySet;
  /** What `open` returned. */
  readonly state: State;
  /** The old content. Empty for a new file. */
  readonly content: Content;
  /** What `read` returned for the old content. */
  readonly document: Document;
  /** How the keys differ from those of the old content, in order. */
  readonly changes: readonly KeyChange[];
  /**
   * What the caller changed, before any filter. It is less than `changes` if a key set is stored twice, and the first
   * write has renumbered something that the key set still has the old way.
   */
  readonly requested: readonly KeyChange[];
  /**
   * What the new content must read back as. It starts as a copy of the keys. The format changes it where its files
   * spell the same thing differently, as `1` for `true`, or imply a key, as an array's parent. Metadata that only the
   * new content has is no difference, and `order` is not compared.
   */
  readonly expected: KeySet;
  /** Ends the write. `reason` continues the key's name: "holds bytes, which JSON cannot". */
  readonly refuse: (key: Key | KeyName, reason: string) => never;
  /** Reports a key that is stored in a way that the caller may not expect. `reason` continues its name. */
  readonly warn: (key: Key | KeyName, reason: string) => void;
}

/** A format of text. It sees no byte-order mark and only `\n` as a line end; the file keeps its own. */
export interface TextFormat<Document, State = undefined> extends HelperContract<State> {
  /** The metadata that its files can hold; any other is refused. Leave it out if they hold all. */
  readonly metadata?: readonly string[];
  /** Absent for a format that is given text. */
  readonly binary?: false;
  /** It sees an end on the last line even if the file has none. The file stays without one. */
  readonly wholeLines?: boolean;
  /** Adds the keys of `text`, which may be empty, and returns whatever `write` needs to know about it. */
  read?(text: string, context: ReadContext<State>): Document;
  /** Returns edits of the old text that do not overlap, or the whole new text. The keys are read-only. */
  write?(keys: KeySet, context: WriteContext<string, Document, State>): readonly Edit[] | string;
}

/** A format of bytes. */
export interface BinaryFormat<Document, State = undefined> extends HelperContract<State> {
  /** The metadata that its files can hold; any other is refused. Leave it out if they hold all. */
  readonly metadata?: readonly string[];
  /** Marks a format that is given bytes. */
  readonly binary: true;
  /** Adds the keys of `bytes`, which may be empty, and returns whatever `write` needs to know about them. */
  read?(bytes: Uint8Array, context: ReadContext<State>): Document;
  /** Returns the new bytes. The keys are read-only. */
  write?(keys: KeySet, context: WriteContext<Uint8Array, Document, State>): Uint8Array;
}

export type Format<State> = TextFormat<unknown, State> | BinaryFormat<unknown, State>;

/** A value as it stands in the file. */
export interface Value {
  readonly text: string;
  /** After its last character, before any comment. */
  readonly end: number;
  /** The comment lines between its lines. */
  readonly comments?: string;
  /** Why it cannot be read, if so. */
  readonly fault?: string;
}

/** Where a value starts. */
export interface Place {
  /** After the separator and the white space that follows it. */
  readonly start: number;
  /** The indentation of its name. */
  readonly indent: string;
}

/** What one family of programs makes of an INI file. */
export interface Dialect {
  readonly name: string;
  /** Matches the name at the start of a line, in group 1, and the sign after it. A line that it misses has no value. */
  readonly assignment: RegExp;
  /** Matches the start of a comment after a name that has no value. */
  readonly inlineComment?: RegExp;
  /** Of a file that has no entry to copy them from. */
  readonly style: { readonly indent: string; readonly separator: string };
  /** Matches the names that can be written, if that is fewer than can be read. */
  readonly names?: RegExp;
  scan(text: string, place: Place): Value;
  /** Ways to write a value, best first. The first that `scan` reads as that value is taken. */
  spellings(value: string, old: string, indent: string): string[];
}

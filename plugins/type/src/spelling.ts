/** Ends a check. `expectation` continues the sentence "KEY is VALUE, but". */
export type Mismatch = (expectation: string) => never;

/** A value of a type that has several spellings. */
export interface Spelling {
  /** What users see. */
  readonly normalized: string;
  /** What the file is to hold, when the value is new. */
  readonly stored: string;
}

import type { CheckContext } from "@elektra/core/plugin";

/** The ways to end a check: `reject` for a faulty rule, `mismatch` for a faulty value. */
export type Verdicts = Pick<CheckContext, "reject" | "mismatch">;

/** A value of a type that has several spellings. */
export interface Spelling {
  /** What users see. */
  readonly normalized: string;
  /** What the file is to hold, when the value is new. */
  readonly stored: string;
}

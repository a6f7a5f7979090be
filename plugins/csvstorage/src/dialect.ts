import type { ReadContext } from "@elektra/core/plugin";
import type { Options } from "./options.js";
import { parseRecords } from "./records.js";

export interface Dialect {
  readonly delimiter: string;
  /** The delimiters that the file might be taken to have. A cell that holds one needs quotes. */
  readonly reserved: readonly string[];
  /** Where the records start. */
  readonly start: number;
}

/** What spreadsheets save, depending on their language. The first is the default. */
const DELIMITERS = [",", ";", "\t"] as const;

const SAMPLE_SIZE = 100;

/** The delimiter of the options, or of a first line such as `sep=;`, or else the one that makes the text a table. */
export function dialectOf(text: string, { state, warn }: ReadContext<Options>): Dialect {
  const [declaration = "", declared] = /^sep=([^"\n])\n/.exec(text) ?? [];
  const known = state.delimiter ?? declared;
  if (known !== undefined) return { delimiter: known, reserved: [known], start: declaration.length };

  const fits = DELIMITERS.map((delimiter) => fitOf(text, delimiter));
  const best = Math.max(...fits);
  const [delimiter = ",", rival] = best > 0.5 ? DELIMITERS.filter((_, at) => fits[at] === best) : [];
  if (rival !== undefined) {
    const [taken, other] = [delimiter, rival].map((character) => JSON.stringify(character)) as [string, string];
    warn(`The cells are split at ${taken}, but ${other} would fit as well. Set the option delimiter`, 0);
  }
  return { delimiter, reserved: DELIMITERS, start: 0 };
}

/** The share of the first records that have the most common number of cells, of two or more. */
function fitOf(text: string, delimiter: string): number {
  const counts = new Map<number, number>();
  let total = 0;
  for (const { cells } of parseRecords(text, 0, delimiter, () => total++)) {
    if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    if (++total === SAMPLE_SIZE) break;
  }
  return Math.max(0, ...counts.values()) / Math.max(total, 1);
}

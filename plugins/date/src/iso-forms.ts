export type Representation = "complete" | "reduced" | "truncated";
export type Style = "basic" | "extended";
export type Forms = Readonly<Record<Representation, readonly string[]>>;

// The forms of ISO 8601:2000, in its extended style. The basic style lacks what is in brackets.

export const CALENDAR_DATES: Forms = {
  complete: ["YYYY[-]MM[-]DD"],
  reduced: ["YYYY-MM", "YYYY", "CC"],
  truncated: ["YY[-]MM[-]DD", "-YY[-]MM", "-YY", "--MM[-]DD", "--MM", "---DD"],
};

export const ORDINAL_DATES: Forms = { complete: ["YYYY[-]DDD"], reduced: [], truncated: ["YY[-]DDD", "-DDD"] };

export const WEEK_DATES: Forms = {
  complete: ["GGGG[-]Www[-]D"],
  reduced: ["GGGG[-]Www"],
  truncated: ["GG[-]Www[-]D", "GG[-]Www", "-G[-]Www[-]D", "-G[-]Www", "-Www[-]D", "-Www", "-W-D", "---D"],
};

/** `f` is a decimal fraction, which may be left out. */
export const TIMES: Forms = {
  complete: ["hh[:]mm[:]ssf"],
  reduced: ["hh[:]mmf", "hhf"],
  truncated: ["-mm[:]ssf", "-mmf", "--ssf"],
};

/** Longer symbols come first. A group is named for its field. */
const SYMBOLS: Readonly<Record<string, string>> = {
  YYYY: "(?<year>\\d{4})",
  YY: "(?<shortYear>\\d\\d)",
  CC: "\\d\\d",
  GGGG: "(?<weekYear>\\d{4})",
  GG: "(?<shortWeekYear>\\d\\d)",
  G: "\\d",
  MM: "(?<month>0[1-9]|1[0-2])",
  DDD: "(?<dayOfYear>(?!000)[0-2]\\d\\d|3[0-5]\\d|36[0-6])",
  DD: "(?<day>0[1-9]|[12]\\d|3[01])",
  D: "[1-7]",
  ww: "(?<week>0[1-9]|[1-4]\\d|5[0-3])",
  hh: "(?:[01]\\d|2[0-3])",
  mm: "[0-5]\\d",
  ss: "(?:[0-5]\\d|60)",
  f: "(?:[.,]\\d+)?",
};
const SYMBOL = new RegExp(Object.keys(SYMBOLS).join("|"), "g");

/** Programs mix its styles with those of the time, as `date +%FT%T%z` does. */
export const ZONE = "(?:Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d)?)";

/** A form as the source of a regular expression. */
export function sourceOf(form: string, style: Style): string {
  return form.replace(/\[(.)]/g, style === "basic" ? "" : "$1").replace(SYMBOL, (symbol) => SYMBOLS[symbol] as string);
}

/** The parts of a date that constrain each other. Each is within its own range, and any may be unknown. */
export type Fields = Partial<
  Record<
    "century" | "year" | "shortYear" | "month" | "day" | "dayOfYear" | "weekYear" | "shortWeekYear" | "week",
    number
  >
>;

/** A way to write dates. */
export interface Notation {
  /** Continues "must be". */
  readonly expectation: string;
  /** Undefined if the text is not in this notation. */
  readonly read: (text: string) => Fields | undefined;
}

export const MONTHS: readonly string[] =
  "january february march april may june july august september october november december".split(" ");
export const WEEKDAYS: readonly string[] = "monday tuesday wednesday thursday friday saturday sunday".split(" ");

const DAYS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Without a century, two digits mean 1969 to 2068, as in POSIX. */
function fullYear(short: number | undefined, century: number | undefined): number | undefined {
  return short === undefined ? undefined : (century ?? (short < 69 ? 20 : 19)) * 100 + short;
}

function hasWeek53(year: number): boolean {
  // The calendar repeats after 400 years, and Date.UTC would move the years below 100.
  const isThursday = (month: number, day: number): boolean =>
    new Date(Date.UTC(2000 + (year % 400), month, day)).getUTCDay() === 4;
  return isThursday(0, 1) || isThursday(11, 31);
}

/** Whether the Gregorian calendar has such a day; if the year is unknown, in any year. */
export function isInCalendar(fields: Fields): boolean {
  const { century, month, day = 1, dayOfYear, week } = fields;
  const year = fields.year ?? fullYear(fields.shortYear, century);
  const mayLeap = year === undefined || (year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
  if (month !== undefined && day > (DAYS[month - 1] as number)) return false;
  if (!mayLeap && ((month === 2 && day === 29) || dayOfYear === 366)) return false;
  const weekYear = fields.weekYear ?? fullYear(fields.shortWeekYear, century);
  return week !== 53 || weekYear === undefined || hasWeek53(weekYear);
}

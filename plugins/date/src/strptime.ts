import { type Fields, MONTHS, type Notation, WEEKDAYS } from "./calendar.js";

/** Reads one piece of the text at `at`. Returns where the next starts, or undefined if it does not fit. */
type Step = (text: string, at: number, fields: Fields) => number | undefined;

function matching(source: string, take?: (match: string, fields: Fields) => void): Step {
  const pattern = new RegExp(source, "iy");
  return (text, at, fields) => {
    pattern.lastIndex = at;
    const match = pattern.exec(text)?.[0];
    if (match === undefined) return undefined;
    take?.(match, fields);
    return at + match.length;
  };
}

/** Spaces and zeros may come first. It ends where another digit would be too much, so %m%d reads 312 as 12 March. */
function number(min: number, max: number, field?: keyof Fields): Step {
  const width = String(max).length;
  return (text, from, fields) => {
    let start = from;
    while (text[start] === " ") start++;
    let [at, value] = [start, 0];
    while (at - start < width && value * 10 <= max && /\d/.test(text.charAt(at)))
      value = value * 10 + Number(text[at++]);
    if (at === start || value < min || value > max) return undefined;
    if (field) fields[field] = value;
    return at;
  };
}

const literal =
  (character: string): Step =>
  (text, at) =>
    text.startsWith(character, at) ? at + character.length : undefined;

const fullOrShort = (names: readonly string[]): string => names.map((name) => `${name}|${name.slice(0, 3)}`).join("|");

const SPACE = matching("[ \\t-\\r]*");

/** By the letters that ask for them. A string is the format that it stands for in the C locale. */
const CONVERSIONS = new Map(
  Object.entries<Step | string>({
    aA: matching(fullOrShort(WEEKDAYS)),
    bBh: matching(fullOrShort(MONTHS), (name, fields) => {
      fields.month = 1 + MONTHS.findIndex((month) => month.startsWith(name.toLowerCase()));
    }),
    C: number(0, 99, "century"),
    Y: number(0, 9999, "year"),
    y: number(0, 99, "shortYear"),
    m: number(1, 12, "month"),
    de: number(1, 31, "day"),
    j: number(1, 366, "dayOfYear"),
    G: number(0, 9999, "weekYear"),
    g: number(0, 99, "shortWeekYear"),
    V: number(1, 53, "week"),
    UW: number(0, 53),
    u: number(1, 7),
    w: number(0, 6),
    Hk: number(0, 23),
    Il: number(1, 12),
    M: number(0, 59),
    S: number(0, 60),
    pP: matching("[ap]m"),
    s: matching("\\d+"),
    z: matching(" *(?:Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d)?)"),
    Z: matching(" *(?:[a-z]+|[+-]\\d{2,4})"),
    nt: SPACE,
    "%": literal("%"),
    c: "%a %b %e %T %Y",
    Dx: "%m/%d/%y",
    F: "%Y-%m-%d",
    r: "%I:%M:%S %p",
    R: "%H:%M",
    TX: "%H:%M:%S",
  }).flatMap(([letters, conversion]) => Array.from(letters, (letter) => [letter, conversion] as const)),
);

function stepsOf(format: string): Step[] {
  // The flags, widths and modifiers of strftime change nothing about what is read.
  return [...format.matchAll(/%[_0^#-]*(?:[1-9]\d*)?[EO]?(.?)|./gsu)].flatMap(([piece, letter]) => {
    if (letter === undefined) return /[ \t-\r]/.test(piece) ? SPACE : literal(piece);
    const conversion = CONVERSIONS.get(letter);
    if (!conversion) throw new SyntaxError(`has the unknown conversion ${piece} in its date format. See strptime(3)`);
    return typeof conversion === "string" ? stepsOf(conversion) : conversion;
  });
}

/** Dates as strptime reads them in the C locale. Throws a SyntaxError if the format is invalid. */
export function strptimeNotation(format: string): Notation {
  if (format === "") throw new SyntaxError("is a POSIX date without a check/date/format. Give it one such as %Y-%m-%d");
  const steps = stepsOf(format);
  return {
    expectation: `a date or time in the format ${JSON.stringify(format)}`,
    read(text) {
      const fields: Fields = {};
      let at: number | undefined = 0;
      for (const step of steps) if ((at = step(text, at, fields)) === undefined) return undefined;
      return at === text.length ? fields : undefined;
    },
  };
}

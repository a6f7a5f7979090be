import { type Fields, isInCalendar, type Notation } from "./calendar.js";
import {
  CALENDAR_DATES,
  type Forms,
  ORDINAL_DATES,
  type Representation,
  sourceOf,
  type Style,
  TIMES,
  WEEK_DATES,
  ZONE,
} from "./iso-forms.js";

/** The sources of the patterns for one kind of value. */
type Kind = (representation: Representation, style: Style, separator: string) => string[];

const REPRESENTATIONS: readonly Representation[] = ["complete", "reduced", "truncated"];
const STYLES: readonly Style[] = ["basic", "extended"];
const USUAL_FORMAT = "datetime complete+truncated";

const plain =
  (...tables: Forms[]): ((representation: Representation, style: Style) => string[]) =>
  (representation, style) =>
    tables.flatMap((forms) => forms[representation].map((form) => sourceOf(form, style)));

const date = plain(CALENDAR_DATES, ORDINAL_DATES, WEEK_DATES);
const timeOfDay = plain(TIMES);
const utc: Kind = (representation, style) =>
  representation === "truncated" ? [] : timeOfDay(representation, style).map((time) => time + ZONE);

/** Only the date may be truncated, and only the time reduced. As in libelektra, "complete" speaks of the date alone. */
const dateTime: Kind = (representation, style, separator) => {
  const times = [...(representation === "reduced" ? [] : timeOfDay("complete", style)), ...timeOfDay("reduced", style)];
  const dates = date(representation === "truncated" ? "truncated" : "complete", style);
  return dates.map((source) => `${source}${separator}(?:${times.join("|")})${ZONE}?`);
};

const KINDS = new Map(
  Object.entries<Kind>({
    calendardate: plain(CALENDAR_DATES),
    ordinaldate: plain(ORDINAL_DATES),
    weekdate: plain(WEEK_DATES),
    date,
    timeofday: timeOfDay,
    utc,
    time: (representation, style) => [...timeOfDay(representation, style), ...utc(representation, style, "")],
    datetime: dateTime,
  }),
);

function patternsOf(format: string): RegExp[] {
  const fail = (reason: string): never => {
    throw new SyntaxError(`has the ISO 8601 format ${JSON.stringify(format)}, ${reason}`);
  };
  const words = format.toLowerCase().split(/[\s+]+/);
  const options = [...REPRESENTATIONS, ...STYLES, "noT"];
  const [name = "", excess] = words.filter((word) => word && !options.some((option) => option.toLowerCase() === word));
  const kind =
    (excess === undefined ? KINDS.get(name) : undefined) ??
    fail(`which must be one of ${[...KINDS.keys()].join(", ")}, with any of ${options.join(", ")}`);
  const chosen = <Word extends string>(all: readonly Word[]): readonly Word[] =>
    all.some((word) => words.includes(word)) ? all.filter((word) => words.includes(word)) : all;
  const separator = words.includes("not") ? "[T ]?" : "T";
  const sources = chosen(REPRESENTATIONS).flatMap((representation) =>
    chosen(STYLES).flatMap((style) => kind(representation, style, separator)),
  );
  if (sources.length === 0) fail("but there is no such representation of it");
  return [...new Set(sources)].map((source) => new RegExp(`^${source}$`));
}

/** Throws a SyntaxError if the format is invalid. */
export function isoNotation(given: string): Notation {
  const format = given || USUAL_FORMAT;
  const patterns = patternsOf(format);
  return {
    expectation: `an ISO 8601 ${format}`,
    read(text) {
      let fields: Fields | undefined;
      for (const pattern of patterns) {
        const match = pattern.exec(text);
        if (!match) continue;
        fields = Object.fromEntries(Object.entries(match.groups ?? {}).map(([field, part]) => [field, Number(part)]));
        // Without separators, the same digits may be a day in one form and none in another.
        if (isInCalendar(fields)) break;
      }
      return fields;
    },
  };
}

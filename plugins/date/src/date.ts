import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import { isInCalendar, type Notation } from "./calendar.js";
import { isoNotation } from "./iso8601.js";
import { RFC_2822, RFC_822 } from "./mail-dates.js";
import { strptimeNotation } from "./strptime.js";

/** A notation, or what is wrong with the metadata that asks for it. */
type Rule = Notation | { readonly fault: string };

const STANDARDS = new Map<string, (format: string) => Notation>([
  ["POSIX", strptimeNotation],
  ["ISO8601", isoNotation],
  ["RFC2822", () => RFC_2822],
  ["RFC822", () => RFC_822],
]);

function parseRule(standard: string, format: string): Rule {
  const notation = STANDARDS.get(standard.toUpperCase());
  const known = [...STANDARDS.keys()].join(", ");
  if (!notation) return { fault: `has the unknown date standard ${JSON.stringify(standard)}. Use one of ${known}` };
  try {
    return notation(format);
  } catch (error) {
    if (error instanceof SyntaxError) return { fault: error.message };
    throw error;
  }
}

/** Checks that a value is a date or time, by the standard in its `check/date` and its `check/date/format`. */
const date: Plugin = defineCheck({
  name: "date",
  description: "Checks dates and times: strptime, ISO 8601 and RFC 2822",
  metadata: ["check/date", "check/date/format"],

  check(key, { cached, reject, mismatch }) {
    const standard = key.getMeta("check/date");
    if (standard === undefined) return;
    const format = key.getMeta("check/date/format") ?? "";
    const rule = cached(`${standard.length} ${standard}${format}`, () => parseRule(standard, format));
    if ("fault" in rule) return reject(rule.fault, ErrorCode.Syntactic);

    const fields = rule.read(key.text) ?? mismatch(`must be ${rule.expectation}`, ErrorCode.Syntactic);
    if (!isInCalendar(fields)) mismatch("the calendar has no such date", ErrorCode.Syntactic);
  },
});

export default date;

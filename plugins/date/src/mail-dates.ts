import { MONTHS, type Notation, WEEKDAYS } from "./calendar.js";

const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));
const SHORT_MONTHS = short(MONTHS);

const DAY = `(?:(?:${short(WEEKDAYS).join("|")}),\\s*)?(0?[1-9]|[12]\\d|3[01])\\s+(${SHORT_MONTHS.join("|")})`;
const TIME = "(?:[01]\\d|2[0-3]):[0-5]\\d(?::(?:[0-5]\\d|60))?";
const ZONE = "(?:[+-]\\d\\d(?::?[0-5]\\d)?|UT|GMT|[ECMP][SD]T|[A-IK-Z])(?:\\s*\\([^()]*\\))?";

function mailNotation(expectation: string, years: string): Notation {
  const pattern = new RegExp(`^${DAY}\\s+(${years})\\s+${TIME}\\s+${ZONE}$`, "i");
  return {
    expectation,
    read(text) {
      const [, day, month = "", year = ""] = pattern.exec(text) ?? [];
      if (day === undefined) return undefined;
      return {
        day: Number(day),
        month: 1 + SHORT_MONTHS.indexOf(month.toLowerCase()),
        [year.length === 2 ? "shortYear" : "year"]: Number(year),
      };
    },
  };
}

export const RFC_822: Notation = mailNotation("an RFC 822 date such as Tue, 01 Mar 16 23:59:01 +0100", "\\d\\d");
export const RFC_2822: Notation = mailNotation(
  "an RFC 2822 date such as Tue, 01 Mar 2016 23:59:01 +0100",
  "\\d{4}|\\d\\d",
);

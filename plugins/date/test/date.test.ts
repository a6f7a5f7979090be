import date from "@elektra/plugin-date";
import { checkSuite } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const rule = (standard, format) => ({ "check/date": standard, ...(format && { "check/date/format": format }) });

const suite = checkSuite(date, {
  valid: [{ value: "2024-02-29", meta: rule("POSIX", "%F") }],
  invalid: [
    { value: "2024-02-31", meta: rule("POSIX", "%F") },
    { value: "2024", meta: rule("Julian") },
  ],
});
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value, meta) => checkedValue(date, value, meta);

async function judges(meta, valid, invalid) {
  for (const value of valid) expect(await store(value, meta)).toBe(value);
  for (const value of invalid) {
    await expect(store(value, meta), value).rejects.toMatchObject({
      code: "C03100",
      message: expect.stringContaining(", but "),
    });
  }
}

test.each([
  ["%F", ["2000-02-29", "2024-1-2"], ["1900-02-29", "2023-04-31", "2023-13-01", "2023-01-00", "2023-01-01x", ""]],
  ["%d.%m.", ["29.02."], ["30.02.", "29x02."]],
  ["%D", ["02/29/00"], ["02/29/99"]],
  ["%C%y %b%e", ["2000 feb29", "2000  February  1"], ["2100 Feb 29", "2000 Febr 1"]],
  ["%m%d", ["312", "1231"], ["1301"]],
  ["%Y-%j", ["2024-366"], ["2023-366", "2024-367"]],
  ["%G-W%V-%u", ["2020-W53-7"], ["2021-W53-1", "2020-W01-8"]],
  ["%A %r %Z", ["Saturday 08:07:43 pm CET", "sat 12:00:00 AM +03"], ["Sat 13:00:00 PM CET", "Sat 08:07:43 CET"]],
  ["%T%z", ["23:59:60Z", "00:00:00 +0530", "00:00:00-04:00"], ["24:00:00Z", "00:60:00Z", "00:00:00", "00:00:00+0560"]],
  ["%c", ["Tue Mar  1 23:59:01 2016"], ["Tue Feb 30 23:59:01 2016"]],
  ["%-d%t%Om %s%%é", ["1\t2 1700000000%é"], ["1 2 %é"]],
])("the POSIX format %j takes its dates and no others", (format, valid, invalid) =>
  judges(rule("posix", format), valid, invalid),
);

test.each([
  [
    "",
    ["2016-12-12T23:59:01", "20161212T2359Z", "2016-347T23:59:01.5+0100", "-12-12T23:59:01"],
    ["2016-12-12", "2016-12-12 23:59", "2016-12-12T235901", "2023-02-29T00:00"],
  ],
  ["datetime truncated", ["--12-12T23"], ["2016-12-12T23:59:01"]],
  ["datetime reduced", ["2016-W01-1T23:59"], ["2016-12-12T23:59:01"]],
  ["datetime complete noT", ["2016-12-12 23:59:01Z", "20161212235901", "2016-12-12T23:59"], ["2016-12-12_23:59"]],
  [
    "calendardate complete extended",
    ["2021-11-01"],
    ["20211101", "2021-11-1", "2021-11", "2021-11-31", "2021-11-01\n"],
  ],
  ["calendardate reduced basic", ["2021-11", "2021", "20"], ["202111", "20211101"]],
  ["calendardate truncated", ["--02-29", "---31", "240229"], ["--02-30", "230229"]],
  ["ordinaldate", ["2024-366", "2023001", "-366"], ["2023-366", "2023-000", "2023-01-01"]],
  ["weekdate complete+reduced", ["2015-W53", "2020W537", "0004-W53"], ["2016-W53", "2016-W00", "-W01"]],
  ["date", ["2022-11-23", "2022-327", "2022-W47"], ["23.11.2022"]],
  ["timeofday basic", ["2230", "223000,25", "22", "--59"], ["22:30", "2260", "2230Z"]],
  ["utc extended", ["22:30+04", "22:30:00Z"], ["22:30", "22:30+4"]],
  ["time", ["22:30", "2230Z"], ["25:00"]],
])("the ISO 8601 format %j takes its dates and no others", (format, valid, invalid) =>
  judges(rule("ISO8601", format), valid, invalid),
);

test.each([
  [
    "RFC2822",
    ["Tue, 01 Mar 2016 23:59:01 +0400", "1 mar 2016 23:59 GMT", "29 Feb 2016 00:00 -0000 (UTC)"],
    ["01 Mar 2016 23:59", "Mar 01 2016 23:59 GMT", "29 Feb 2015 00:00 GMT"],
  ],
  ["RFC822", ["Tue, 01 Mar 16 23:59 EST"], ["01 Mar 2016 23:59 EST", "29 Feb 15 00:00 Z"]],
])("%s takes its dates and no others", (standard, valid, invalid) => judges(rule(standard), valid, invalid));

test.each([
  ["", "", 'unknown date standard ""'],
  ["POSIX", "", "without a check/date/format"],
  ["POSIX", "%Y-%Q", "unknown conversion %Q"],
  ["POSIX", "%Y%", "unknown conversion % "],
  ["ISO8601", "YYYY", "must be one of calendardate"],
  ["ISO8601", "complete", "must be one of calendardate"],
  ["ISO8601", "date compleet", "must be one of calendardate"],
  ["ISO8601", "ordinaldate reduced", "no such representation"],
])("the rule %j %j is itself refused", async (standard, format, reason) => {
  await expect(store("2024", rule(standard, format))).rejects.toMatchObject({
    code: "C03100",
    message: expect.stringContaining(reason),
  });
});

test("the last days of months are valid just if Date keeps them", async () => {
  const years = fc.oneof(fc.integer({ min: 1000, max: 9999 }), fc.constantFrom(1900, 2000, 2024));
  const months = fc.constantFrom("01", "02", "02", "04", "07", "08", "11", "12");
  const property = fc.asyncProperty(
    years,
    months,
    fc.integer({ min: 28, max: 31 }),
    fc.constantFrom(rule("POSIX", "%F"), rule("ISO8601", "date")),
    async (year, month, day, meta) => {
      const text = `${year}-${month}-${day}`;
      const exists = new Date(Date.UTC(year, month - 1, day)).getUTCDate() === day;
      expect(await store(text, meta).catch(({ code }) => code)).toBe(exists ? text : "C03100");
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import range from "@elektra/plugin-range";
import { checkSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const rule = (ranges, type) => ({ "check/range": ranges, ...(type && { type }) });

const suite = checkSuite(range, {
  valid: [{ value: "10", meta: rule("1-10") }],
  invalid: [
    { value: "11", meta: rule("1-10") },
    { value: "5", meta: rule("9-1") },
    { value: Uint8Array.of(53), meta: rule("1-10") },
  ],
});
for (const { name, run } of suite) test(name, run);

const file = await memoryFile(dump, undefined, { plugins: [range] });
const store = (value, meta) =>
  file.update((keys) => keys.cut(file.parent) && keys.append(new Key("user:/file/a", value, meta)));

test.each([
  ["1-10", "", ["1", "+5", "007", "10"], ["0", "11", "100", "-5", "", "5x", " 5", "5\n", "5.0", "0x5", null]],
  ["0-10", "string", ["0", "-0"], ["abc"]],
  [" - 30 - -  2 , 7", "long", ["-30", "-9", "-2", "7"], ["-31", "-1", "0", "6"]],
  ["9007199254740993", "", ["9007199254740993"], ["9007199254740992"]],
  ["1-18446744073709551614", "unsigned long long", ["18446744073709551614"], ["18446744073709551615", "-1"]],
  ["-9223372036854775807-0", "long_long", ["-9223372036854775807"], ["-9223372036854775808"]],
  ["0.1-0.3", "double", ["0.1", ".30", "3e-1", "0x1p-2"], ["0.30000000000000000001", "0.09", "nan", "inf", "0,2"]],
  ["1e-3-1E3", "float", ["0.001", "1000.", "0x3E8", "0o17"], ["1e-999", "1001", "0x1p99999999", "1e99999999999999999"]],
  ["-inf-0", "long double", ["-1e999", "-.inf", "0e5"], ["1e-999", "Infinity"]],
  ["0A-1f,FFFFFFFFFFFFFFFF", "HEX", ["a", "0x10", "1F", "ffffffffffffffff"], ["9", "20", "g", "fffffffffffffffe"]],
  ["a-f, 0-9", "char", ["a", "f", "7"], ["g", "A", "ab", ""]],
  ["🌑-🌘", "wchar", ["🌕"], ["🌙"]],
])("%j of type %j takes its values and no others", async (ranges, type, valid, invalid) => {
  for (const value of valid) await store(value, rule(ranges, type));
  for (const value of invalid) {
    await expect(store(value, rule(ranges, type)), String(value)).rejects.toMatchObject({ code: "C03200" });
  }
});

test.each([
  ["1,9-1", "", 'has the range "9-1", which ends before it starts'],
  ["1,-1--3", "", "ends before it starts"],
  ["", "", 'malformed range ""'],
  ["1,", "", 'malformed range ""'],
  ["1-2-3", "", "malformed"],
  ["--1-3", "", "malformed"],
  ["0.5-1.5", "", "Without a type such as double, each bound must be a whole number"],
  ["-1-3", "unsigned_short", "With the type unsigned_short, each bound must be a whole number without a minus"],
])("the rule %j of type %j is itself refused", async (ranges, type, reason) => {
  const refusal = { code: "C03100", message: expect.stringContaining(reason) };
  await expect(store("1", rule(ranges, type))).rejects.toMatchObject(refusal);
});

test("check/type wins over type", async () => {
  await store("F", { ...rule("0-10", "long"), "check/type": "HEX" });
  await expect(store("11", { ...rule("0-10", "long"), "check/type": "HEX" })).rejects.toThrow("within 0-10");
});

test("a secret is not shown", async () => {
  await expect(store("4711", { ...rule("1-9"), secret: "1" })).rejects.toThrow(
    "has a secret value, but must be within",
  );
});

test("it orders numbers as arithmetic does, however they are scaled", async () => {
  const near = fc.bigInt(-3n, 3n);
  const property = fc.asyncProperty(fc.bigInt(-(2n ** 70n), 2n ** 70n), near, near, async (min, width, offset) => {
    const [max, value] = [min + width + 3n, min + offset];
    const verdict = await store(`${value * 100n}e-5`, rule(`${min}e-3-${max}.0e-3`, "double")).catch(
      ({ code }) => code,
    );
    expect(verdict).toBe(min <= value && value <= max ? undefined : "C03200");
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import range from "@elektra/plugin-range";
import type from "@elektra/plugin-type";
import unit from "@elektra/plugin-unit";
import { checkSuite, memoryFile } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const meta = { "check/unit": "" };

const suite = checkSuite(unit, {
  valid: [{ value: "20 KB", meta, normalized: "20000" }],
  invalid: [{ value: "20 KiB", meta }],
});
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value) => checkedValue(unit, value, meta);

test.each([
  ["0PB", "0"],
  ["007  MB", "7000000"],
  ["20", "20"],
  ["18446744073709551615B", "18446744073709551615"],
  ["18446PB", "18446000000000000000"],
])("%s reads as %s", async (value, number) => {
  expect(await store(value)).toBe(number);
});

test.each([
  "",
  "KB",
  "-1B",
  "1.5GB",
  "20kb",
  "20K",
  "200 M B",
  " 1B",
  "1B\n",
  "1GB2MB",
  "18446744073709551616B",
  "18447PB",
  "100000PB",
])("%j is invalid", async (value) => {
  await expect(store(value)).rejects.toMatchObject({ code: "C03100" });
});

test("a size is multiplied exactly, or refused as too large", async () => {
  const property = fc.asyncProperty(fc.bigInt(0n, 2n ** 64n), fc.nat(63), fc.nat(5), async (bits, shift, power) => {
    const amount = bits >> BigInt(shift);
    const bytes = amount * 1000n ** BigInt(power);
    const outcome = await store(`${amount} ${["", ..."KMGTP"][power]}B`).catch(({ code }) => code);
    expect(outcome).toBe(bytes < 2n ** 64n ? String(bytes) : "C03100");
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  ["unit", "range", "type"],
  ["type", "range", "unit"],
])("mounted as %s %s %s, the others judge the bytes", async (...names) => {
  const content = await memoryFile(dump);
  const rules = { ...meta, type: "long", "check/range": "0-2000" };
  await content.update((keys) =>
    keys.append([new Key("user:/file/a", "2KB", rules), new Key("user:/file/b", "3KB", rules)]),
  );
  const file = await memoryFile(dump, content.bytes, { plugins: names.map((name) => ({ unit, range, type })[name]) });
  expect(await file.values()).toEqual({ a: "2000", b: "3000" });
  expect(file.warnings).toMatchObject([{ module: "range", key: "user:/file/b" }]);
  expect((await file.edit({ c: "" })).text).toContain("2KB");
});

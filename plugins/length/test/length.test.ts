import length from "@elektra/plugin-length";
import { checkSuite } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import { expect, test } from "vitest";

const limit = (max) => ({ "check/length/max": max });

const suite = checkSuite(length, {
  valid: [{ value: "abc", meta: limit("3") }],
  invalid: [
    { value: "abcd", meta: limit("3") },
    { value: Uint8Array.of(1), meta: limit("3") },
  ],
});
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value, meta) => checkedValue(length, value, meta);

test.each([
  ["0", ["", null], ["a"]],
  ["2", ["éé", "🔑🔑", "a\n"], ["ééé", "🔑🔑a"]],
  ["18446744073709551616", ["abc"], []],
])("the limit %s counts characters", async (max, valid, invalid) => {
  for (const value of valid) expect(await store(value, limit(max))).toBe(value);
  for (const value of invalid) await expect(store(value, limit(max))).rejects.toThrow(`at most ${max} characters`);
});

test.each(["", "-1", "3x", "1.5"])("the limit %j is itself refused", async (max) => {
  await expect(store("", limit(max))).rejects.toMatchObject({
    code: "C03200",
    message: expect.stringMatching(/malformed/),
  });
});

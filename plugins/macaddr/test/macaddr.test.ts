import macaddr from "@elektra/plugin-macaddr";
import { checkSuite } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const meta = { "check/macaddr": "" };

const suite = checkSuite(macaddr, {
  valid: [{ value: "00:a0:C9:14:C8:29", meta, normalized: "690568349737" }],
  invalid: [{ value: "00:A0", meta }],
});
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value) => checkedValue(macaddr, value, meta);

test.each([
  ["FF-FF-FF-FF-FF-FF", "281474976710655"],
  ["000000-00010a", "266"],
  ["281474976710655", "281474976710655"],
  ["0", "0"],
])("%s reads as %s", async (value, number) => {
  expect(await store(value)).toBe(number);
});

test.each([
  "",
  "281474976710656",
  "-1",
  "001122334455",
  "00:11-22:33:44:55",
  "00:11:22:33:44:5",
  "00:11:22:33:44:5g",
  "001122:334455",
  "00:11:22:33:44:55\n",
])("%j is invalid", async (value) => {
  await expect(store(value)).rejects.toMatchObject({ code: "C03100" });
});

test("any six bytes read as their number", async () => {
  const property = fc.asyncProperty(fc.uint8Array({ minLength: 6, maxLength: 6 }), async (bytes) => {
    const text = Buffer.from(bytes).toString("hex").match(/../g).join(":");
    expect(await store(text)).toBe(String(Buffer.from(bytes).readUIntBE(0, 6)));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

import blacklist from "@elektra/plugin-blacklist";
import { checkSuite } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import { expect, test } from "vitest";

const LIST = {
  "check/blacklist/#0": "fire",
  "check/blacklist/#2": "",
  "check/blacklist/#_10": "air",
  "check/blacklist/why": "hot",
};
const upTo = (last) => ({ ...LIST, "check/blacklist": last });

const suite = checkSuite(blacklist, {
  valid: [{ value: "earth", meta: LIST }],
  invalid: [{ value: "fire", meta: LIST }],
});
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value, meta) => checkedValue(blacklist, value, meta);

test.each([
  ["#_10", ["Fire", "fire ", "hot", "#_10"], ["fire", "air", "", null]],
  ["#2", ["air"], ["fire", ""]],
  [undefined, ["earth", "hot"], ["air"]],
])("the list up to %s forbids its values and no others", async (last, valid, invalid) => {
  const meta = last ? upTo(last) : LIST;
  for (const value of valid) expect(await store(value, meta)).toBe(value);
  for (const value of invalid) await expect(store(value, meta)).rejects.toMatchObject({ code: "C03200" });
});

test("a last index that is none is itself refused", async () => {
  await expect(store("earth", upTo("fire,air"))).rejects.toThrow("as the last index of its blacklist");
});

test("a refusal tells neither a secret nor which entry it is", async () => {
  const { message } = await store("air", { ...upTo("#_10"), secret: "1" }).catch((error) => error);
  expect(message).toContain("has a secret value, but that value is on its blacklist");
  expect(message).not.toMatch(/air|#_10/);
});

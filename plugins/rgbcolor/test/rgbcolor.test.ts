import rgbcolor from "@elektra/plugin-rgbcolor";
import { checkSuite } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import { expect, test } from "vitest";

const meta = { "check/rgbcolor": "" };

const suite = checkSuite(rgbcolor, {
  valid: [{ value: "#aBc", meta, normalized: "2864434431" }],
  invalid: [{ value: "abc", meta }],
});
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value) => checkedValue(rgbcolor, value, meta);

test.each([
  ...[
    ["#1234", 0x11223344],
    ["#010203", 0x010203ff],
    ["#FFFFFFFF", 0xffffffff],
    ["#00000000", 0],
    ["black", 0xff],
    ["Teal", 0x008080ff],
  ].map(([value, number]) => [value, String(number)]),
])("%s reads as %s", async (value, number) => {
  expect(await store(value)).toBe(number);
});

test.each(["", "#", "#12", "#12345", "#1234567", "#ggg", "112233", "#123\n", "constructor", "rgb(1,2,3)"])(
  "%j is invalid",
  async (value) => {
    await expect(store(value)).rejects.toMatchObject({ code: "C03100" });
  },
);

import email from "@elektra/plugin-email";
import { checkSuite } from "@elektra/testing";
import { checkedValue } from "@elektra/testing/internal";
import { expect, test } from "vitest";

const meta = { "check/email": "" };

const suite = checkSuite(email, { valid: [{ value: "a@example.org", meta }], invalid: [{ value: "a", meta }] });
for (const { name, run } of suite) test(name, run);

/** Resolves to the value that a get then gives. */
const store = (value) => checkedValue(email, value, meta);

test.each(["first.m.last+tag@a-b.example.org", "root@localhost", "!#$%&'*+/=?^_`{|}~-@1"])(
  "%s is valid",
  async (value) => {
    expect(await store(value)).toBe(value);
  },
);

test.each([
  "",
  "@",
  "a@",
  "@b",
  "a@b@c",
  ".a@b",
  "a.@b",
  "a..b@c",
  "a@b.",
  "a@-b",
  "a@b-",
  "a@b_c",
  "a@b\n",
  "a b@c",
  '"a"@b',
  "a@[::1]",
  "é@b",
  "A <a@b>",
])("%j is invalid", async (value) => {
  await expect(store(value)).rejects.toMatchObject({ code: "C03200" });
});

test("a very long value gets its verdict", async () => {
  await expect(store(`${"a.".repeat(100_000)}a@${"b".repeat(500_000)}-`)).rejects.toThrow("must be an email address");
});

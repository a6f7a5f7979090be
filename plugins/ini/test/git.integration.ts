import { execFileSync } from "node:child_process";
import ini from "@elektra/plugin-ini";
import { editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

test("git reads the values that were written", async () => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(..."an é#;=\t\n'\"\\") }), { seed: 1, numRuns: 300 });
  const values = Object.fromEntries(texts.map((text, index) => [`remote/a "${index % 3}"/k${index}`, text]));
  const input = await editedText(ini, "", values, { config: { dialect: "git" } });
  const listed = execFileSync("git", ["config", "--file", "-", "--list", "--null"], { input, encoding: "utf8" });
  const pairs = Array.from(listed.matchAll(/([^\n]*)\n([^\0]*)\0/g), ([, name, value]) => [
    name.replaceAll(".", "/"),
    value,
  ]);
  expect(Object.fromEntries(pairs)).toEqual(values);
});

import { partGlob, textGlob } from "@elektra/core/plugin";
import fc from "fast-check";
import { expect, test } from "vitest";

test.each([
  ["*.conf", "a/b.conf", true],
  ["?", "😀", true],
  ["[a-c]x", "bx", true],
  ["[!a-c]x", "bx", false],
  ["[]a]", "]", true],
  ["[a-]", "-", true],
  ["[[:digit:]x]", "7", true],
  ["[[:digit:]x]", ":", false],
  ["[a", "[a", true],
  ["\\*", "*", true],
  ["\\*", "a", false],
  ["*a*a*a*a*a*a*b", "a".repeat(20_000), false],
])("the pattern %s (%#)", (pattern, text, matches) => {
  expect(textGlob(pattern)(text)).toBe(matches);
});

test("# is an element and _ any other part", () => {
  expect(["#", "_", "*"].map((pattern) => ["#_10", "x"].map(partGlob(pattern)))).toEqual([
    [true, false],
    [false, true],
    [true, true],
  ]);
});

test("a pattern matches what its regular expression does", () => {
  const text = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((all) => all.join(""));
  const property = fc.property(text("a", "b", "*", "?", "[ab]", "[^a]"), text("a", "b", "c"), (pattern, subject) => {
    const expression = new RegExp(`^${pattern.replaceAll("*", ".*").replaceAll("?", ".")}$`);
    expect(textGlob(pattern)(subject)).toBe(expression.test(subject));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

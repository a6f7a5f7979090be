import { arrayIndex, arrayPart, Key, KeyName, KeySet } from "@elektra/core";
import fc from "fast-check";
import { expect, test } from "vitest";

const NAMESPACES = ["cascading", "meta", "spec", "proc", "dir", "user", "system", "default"];
const part = fc.oneof(
  fc.constantFrom("", ".", "..", "%", "#10", "#_10", "#9223372036854775808"),
  fc.string({ unit: fc.constantFrom(..."a/\\.%#_10 -ｚ🔑\n"), maxLength: 3 }),
);
const name = fc
  .tuple(fc.constantFrom(...NAMESPACES), fc.array(part, { maxLength: 4 }))
  .filter(([, parts]) => parts.length !== 1 || parts[0] !== "");

test.each([
  ["user:/a//b/./c/../", "user:/a/b", ["a", "b"]],
  ["system:/../..", "system:/", []],
  ["/a/#10/#_10/#01/\\#10", "/a/#_10/#_10/#01/\\#10", ["a", "#_10", "#_10", "#01", "#10"]],
  ["dir:/a\\/b/c\\\\/%/\\%/\\..", "dir:/a\\/b/c\\\\/%/\\%/\\..", ["a/b", "c\\", "", "%", ".."]],
  ["/#9223372036854775808", "/#9223372036854775808", ["#9223372036854775808"]],
])("%s is %s", (text, canonical, parts) => {
  expect([KeyName.parse(text).toString(), KeyName.parse(text).parts]).toEqual([canonical, parts]);
});

test.each(["", "user", "user:", "user/a", "cascading:/a", "/%", "/a\\", "/a\\b", "/\\#1", "/\\.a", "/a\0", "/\\x/.."])(
  "%j is refused",
  (text) => {
    expect(() => KeyName.parse(text)).toThrow(expect.objectContaining({ code: "C03100" }));
  },
);

test("any parts survive escaping and parsing", () => {
  const property = fc.property(name, ([namespace, parts]) => {
    const parsed = KeyName.parse(KeyName.of(namespace, parts).toString());
    expect([parsed.namespace, parsed.parts]).toEqual([namespace, parts]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("any text that parses is in canonical form afterwards", () => {
  const text = fc.string({ unit: fc.constantFrom(..."a//\\.%#_10"), maxLength: 9 });
  const property = fc.property(text, (path) => {
    let parsed;
    try {
      parsed = KeyName.parse(`user:/${path}`);
    } catch {
      fc.pre(false);
    }
    expect(KeyName.of("user", parsed.parts).toString()).toBe(parsed.toString());
  });
  fc.assert(property, { seed: 2, numRuns: 3000 });
});

test("names and key sets are ordered by namespace, then by the UTF-8 bytes of the parts", () => {
  const bytes = (each) =>
    Buffer.from(NAMESPACES.indexOf(each.namespace) + each.parts.map((text) => `\0${text}`).join(""));
  const property = fc.property(fc.array(name, { minLength: 50, maxLength: 120 }), (pieces) => {
    const names = [
      ...new Map(pieces.map((each) => KeyName.of(...each)).map((each) => [each.toString(), each])).values(),
    ];
    const expected = names.toSorted((a, b) => Buffer.compare(bytes(a), bytes(b))).map(String);
    expect(names.toSorted((a, b) => a.compare(b)).map(String)).toEqual(expected);
    expect(Array.from(new KeySet(names.map((each) => new Key(each))), (key) => String(key.name))).toEqual(expected);
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});

test("a descendant is below its ancestor, and relativeTo undoes join", () => {
  const property = fc.property(name, fc.array(part, { minLength: 2, maxLength: 3 }), ([namespace, parts], more) => {
    const parent = KeyName.of(namespace, parts);
    const child = KeyName.of(namespace, [...parts, ...more]);
    expect([child.isBelow(parent), parent.isBelow(child), parent.isBelow(parent)]).toEqual([true, false, false]);
    expect(parent.join(child.relativeTo(parent))).toEqual(child);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test("a cascading name contains every namespace, and a longer part is no child", () => {
  const cascading = KeyName.parse("/a");
  expect(["user:/a", "spec:/a/b", "user:/ab", "user:/a\\/b"].map((other) => cascading.contains(other))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(KeyName.parse("user:/a").contains("system:/a/b")).toBe(false);
  expect(() => cascading.relativeTo("/b")).toThrow(/not below/);
});

test("child takes a part literally, and parent stops at the root", () => {
  const child = KeyName.parse("user:/").child("a/b");
  expect([child.toString(), child.baseName, String(child.parent().parent())]).toEqual(["user:/a\\/b", "a/b", "user:/"]);
  expect(() => child.parent().child("")).toThrow(/only part is empty/);
  expect(() => child.child("\0")).toThrow(/NUL/);
});

test("array parts sort by number, and only canonical ones have an index", () => {
  expect([0, 9, 10, 100].map(arrayPart)).toEqual(["#0", "#9", "#_10", "#__100"]);
  expect(["#0", "#__100", "#10", "#_1", "#_01", "#", "1"].map(arrayIndex)).toEqual([
    0,
    100,
    ...Array(5).fill(undefined),
  ]);
  expect(() => arrayPart(-1)).toThrow(/whole number/);
});

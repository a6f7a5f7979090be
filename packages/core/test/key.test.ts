import { Key } from "@elektra/core";
import { expect, test } from "vitest";

test("a value is text, bytes or null, and nothing else", () => {
  expect([new Key("/a").text, new Key("/a", null).text, new Key("/a", null).value]).toEqual(["", "", null]);
  expect(() => new Key("/a", Uint8Array.of(1)).text).toThrow(/holds bytes/);
  expect(() => new Key("/a", 80)).toThrow(/not number/);
  expect(() => new Key("/a").setMeta("m", 1)).toThrow(/must be a string/);
});

test("metadata names are canonical and sorted, with or without meta:/", () => {
  const key = new Key("/a", "", { z: "1", "list/#10": "2", "meta:/list/#9": "3" });
  expect(key.metaEntries()).toEqual([
    ["list/#9", "3"],
    ["list/#_10", "2"],
    ["z", "1"],
  ]);
  expect([key.getMeta("meta:/z"), key.getMeta("list/#10"), key.setMeta("z", null).getMeta("z")]).toEqual([
    "1",
    "2",
    undefined,
  ]);
});

test("meta is a live key set", () => {
  const key = new Key("/a", "", { a: "1", b: "2" });
  const { meta } = key;
  meta.lookup("meta:/a").value = "changed";
  meta.remove("meta:/b");
  key.setMeta("c", "3");
  expect([key.getMeta("a"), key.getMeta("b"), meta.lookup("meta:/c").value]).toEqual(["changed", undefined, "3"]);
});

test("a copy and its original do not affect each other", () => {
  const original = new Key("/a", Buffer.from([1]), { m: "1" });
  const held = original.meta.lookup("meta:/m");
  const copy = original.dup();
  expect(copy.equals(original)).toBe(true);
  original.value[0] = 2;
  held.value = "2";
  copy.setMeta("n", "");
  expect([copy.value[0], copy.getMeta("m"), original.getMeta("n"), copy.equals(original)]).toEqual([
    1,
    "1",
    undefined,
    false,
  ]);
  expect([String(copy.withName("/b").name), String(copy.name)]).toEqual(["/b", "/a"]);
});

test("deep-equality assertions tell keys apart", () => {
  expect(new Key("/a", "1", { m: "" })).toEqual(new Key("/a", "1", { m: "" }));
  for (const other of [new Key("/b", "1"), new Key("/a", "2"), new Key("/a", "1", { m: "" })])
    expect(other).not.toEqual(new Key("/a", "1"));
});

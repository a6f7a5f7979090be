import { Key, KeySet } from "@elektra/core";
import { inheritMetadata, isSecret } from "@elektra/core/plugin";
import { diff, merge } from "@elektra/merge";
import { describe, expect, test } from "vitest";
import { plain, tree } from "./trees.js";

const merged = (base, ours, theirs, options?) =>
  merge({ base: tree(base), ours: tree(ours), theirs: tree(theirs) }, options);
const kinds = (conflicts) => conflicts.map(({ name, kind }) => `${kind} ${name.relativeTo("user:/t")}`);
const one = (value, meta = {}) => new KeySet([new Key("user:/t/k", value, meta)]);
const mergedKey = (base, ours, theirs, options?) => {
  const result = merge({ base, ours, theirs }, options);
  const key = result.keys.lookup("user:/t/k");
  return { ...result, value: key?.value, meta: key && Object.fromEntries(key.metaEntries()) };
};

describe("what merges", () => {
  const [a, b, c] = ["a", "b", "c"].map((name) => ({ name, port: "80" }));
  test.each([
    ["changes of different keys", { a: "1", b: "1" }, { a: "2", b: "1" }, { a: "1", c: "3" }, { a: "2", c: "3" }],
    ["the same change", { a: "1", b: "1" }, { a: "2", c: "3" }, { a: "2", c: "3" }, { a: "2", c: "3" }],
    ["an insertion and an edit", ["a", "b"], ["x", "a", "b"], ["a", "B"], ["x", "a", "B"]],
    ["additions at both ends", ["a"], ["x", "a"], ["a", "y"], ["x", "a", "y"]],
    ["removals", ["a", "b", "c"], ["b", "c"], ["a", "b"], ["b"]],
    ["removals that leave nothing", ["a", "b"], ["b"], ["a"], []],
    ["removals that overlap", ["a", "b", "c"], ["c"], ["a"], []],
    ["edits of neighbours", ["a", "b"], ["A", "b"], ["a", "B"], ["A", "B"]],
    ["edits among equal elements", ["0", "0", "0"], ["1", "0", "1"], ["0", "2", "0"], ["1", "2", "1"]],
    ["a move and an edit of another", ["a", "b", "c"], ["b", "c", "a"], ["a", "B", "c"], ["B", "c", "a"]],
    ["nested arrays", [["a"], ["b"]], [["n"], ["a"], ["b"]], [["a"], ["b", "c"]], [["n"], ["a"], ["b", "c"]]],
    [
      "edits of one element that also shifted",
      [a, b],
      [c, { ...a, tls: "1" }],
      [{ ...a, port: "81" }, b],
      [c, { ...a, port: "81", tls: "1" }],
    ],
    ["a name like an index", {}, { "#0": { a: "1" } }, { "#0": { b: "2" } }, { "#0": { a: "1", b: "2" } }],
    ["indexes with gaps", { "#1": "a", "#5": "b" }, { "#5": "b" }, { "#1": "a", "#5": "c" }, { "#5": "c" }],
  ])("%s", (_, base, ours, theirs, expected) => {
    for (const result of [merged(base, ours, theirs), merged(base, theirs, ours)]) {
      expect(result.conflicts).toEqual([]);
      expect(plain(result.keys)).toEqual(plain(tree(expected)));
    }
  });

  test.each([
    ["two values", { a: "1" }, { a: "2" }, { a: "3" }, "value a"],
    ["two additions", {}, { a: "2" }, { a: "3" }, "value a"],
    ["a removal and a change", { a: "1" }, {}, { a: "3" }, "value a"],
    ["null and the empty text", { a: "1" }, { a: null }, { a: "" }, "value a"],
    ["two edits of an element", ["a"], ["b"], ["c"], "value #0"],
    ["two new last elements", ["a"], ["a", "x"], ["a", "y"], "array "],
    ["a removed and an edited element", ["a", "b"], ["b"], ["A", "b"], "array "],
    ["a removed array that grew", { l: ["a"] }, {}, { l: ["a", "b"] }, "array l"],
    ["an array that became text and grew", { l: ["a"] }, { l: "x" }, { l: ["a", "b"] }, "array l"],
    ["a moved and a removed element", ["a", "b", "c"], ["b", "c", "a"], ["b", "c"], "array "],
    ["two moves of an element", ["a", "b", "c", "d"], ["b", "c", "a", "d"], ["b", "c", "d", "a"], "array "],
    [
      "an edit of elements that were edited and swapped",
      [a, b],
      [b, a].map((it) => ({ ...it, tls: "1" })),
      [{ ...a, port: "81" }, b],
      "array ",
    ],
  ])("not %s", (_, base, ours, theirs, conflict) => {
    const result = merged(base, ours, theirs);
    expect(kinds(result.conflicts)).toEqual([conflict]);
    expect(plain(result.keys)).toEqual(plain(tree(ours)));
    const forced = merged(base, ours, theirs, { strategy: "theirs" });
    expect([forced.conflicts, kinds(forced.resolved)]).toEqual([[], [conflict]]);
    expect(plain(forced.keys)).toEqual(plain(tree(theirs)));
    expect(plain(merged(base, ours, theirs, { strategy: () => "base" }).keys)).toEqual(plain(tree(base)));
  });

  test("an array of many elements, with edits far apart", () => {
    const base = Array.from({ length: 1000 }, (_, at) => `line ${at}`);
    const { keys } = merged(base, ["top", ...base.slice(0, -1)], base.with(500, "edited"));
    expect([keys.size, keys.lookup("user:/t/#__501")?.text]).toEqual([1001, "edited"]);
  });

  test("bytes, by their content", () => {
    const bytes = (...items) => one(Uint8Array.of(...items));
    expect(mergedKey(bytes(1), bytes(1), bytes(1, 2))).toMatchObject({ value: Uint8Array.of(1, 2), conflicts: [] });
  });
});

describe("roots", () => {
  const at = (root, value) => ({ keys: tree(value, root).append(new Key("user:/outside", root)), root });

  test("a conflict is named in the result, and has each side's own key", () => {
    const versions = { base: at("system:/b", { k: "1" }), ours: at("user:/o", { k: "2" }), theirs: at("dir:/", {}) };
    const { keys, conflicts } = merge(versions, { root: "user:/r" });
    expect(plain(keys)).toEqual(plain(tree({ k: "2" }, "user:/r")));
    const [{ name, base, ours, theirs }] = conflicts;
    expect([name, base[0].name, ours[0].name].map(String)).toEqual(["user:/r/k", "system:/b/k", "user:/o/k"]);
    expect(theirs).toEqual([]);
  });

  test("cascading roots keep the namespaces apart, and cannot be poured into one", () => {
    const keys = new KeySet([new Key("user:/a/k", "1"), new Key("system:/a/k", "2")]);
    const versions = { base: new KeySet(), ours: new KeySet(), theirs: { keys, root: "/a" } };
    expect([...merge(versions, { root: "/b" }).keys].map(({ name }) => `${name}`)).toEqual([
      "user:/b/k",
      "system:/b/k",
    ]);
    expect(() => merge(versions, { root: "user:/b" })).toThrow(/Give every root a namespace/);
  });

  test("names with empty and escaped parts stay", () => {
    const theirs = new KeySet(
      ["user:/", "user:/%/a", "user:/a\\/b/%", "user:/\\#10"].map((name) => new Key(name, name)),
    );
    expect(plain(merge({ base: new KeySet(), ours: new KeySet(), theirs }).keys)).toEqual(plain(theirs));
  });

  test("diff names a change below the second root", () => {
    const changes = diff(at("system:/a", { x: "1", y: "1", z: "1" }), at("user:/b", { w: "1", x: "1", y: "2" }));
    expect(changes.map(({ name, before, after }) => [`${name}`, before?.name.toString(), after?.text])).toEqual([
      ["user:/b/w", undefined, "1"],
      ["user:/b/y", "system:/a/y", "2"],
      ["user:/b/z", "system:/a/z", undefined],
    ]);
  });
});

describe("metadata", () => {
  test("each piece merges apart from the value and the others", () => {
    const result = mergedKey(one("1", { a: "1", b: "1" }), one("2", { a: "1", c: "1" }), one("1", { a: "2", b: "1" }));
    expect([result.value, result.meta, result.conflicts]).toEqual(["2", { a: "2", c: "1" }, []]);
  });

  test("two changes of one piece are one conflict, which spares the value", () => {
    const result = mergedKey(one("1"), one("1", { a: "1", b: "1" }), one("2", { a: "2", b: "2" }));
    expect([result.value, result.meta, kinds(result.conflicts)]).toEqual(["2", { a: "1", b: "1" }, ["metadata k"]]);
  });

  test("a contested value brings its own type and spelling", () => {
    const ours = one("1", { type: "boolean", origvalue: "on" });
    const result = mergedKey(one("a"), ours, one("b"), { strategy: "theirs" });
    expect([result.value, result.meta]).toEqual(["b", {}]);
  });

  test("what is inherited neither differs nor leaks, but a conflict still shows what is secret", () => {
    const ours = one("1");
    inheritMetadata(ours.at(0), new Key("spec:/t/k", "", { secret: "1" }));
    expect(diff(one("1"), ours, { layout: true })).toEqual([]);
    expect(mergedKey(one("1"), ours, new KeySet())).toMatchObject({ value: undefined, conflicts: [] });
    const { meta, conflicts } = mergedKey(one("0"), ours, one("2"));
    expect([meta, isSecret(conflicts[0].ours[0])]).toEqual([{}, true]);
  });

  test("comments merge as a whole, and those that give way are on record", () => {
    const base = one("1", { "comment/#1": "base" });
    const ours = one("1", { "comment/#1": "our", "comment/#2": "lines" });
    expect(mergedKey(base, ours, one("2", { "comment/#1": "base" }))).toMatchObject({ value: "2", resolved: [] });
    const result = mergedKey(base, ours, one("2", { "comment/#1": "their" }));
    expect([result.meta, result.conflicts]).toEqual([{ "comment/#1": "their" }, []]);
    expect(result.resolved).toMatchObject([{ kind: "layout", winner: "theirs" }]);
    expect(mergedKey(base, ours, new KeySet())).toMatchObject({ value: undefined, resolved: [{ kind: "layout" }] });
  });

  test("layout is a difference only on request", () => {
    const laidOut = one("1", { order: "3", origvalue: "0x1", "comment/#0": "c" });
    expect([diff(one("1"), laidOut).length, diff(one("1"), laidOut, { layout: true }).length]).toEqual([0, 1]);
  });

  test.each([
    ["abc", "xabc", "abyc", "xabyc", 0],
    ["abc", "abcx", "cab", "cxab", 0],
    ["abc", "ac", "xabc", "xac", 0],
    ["abc", "bac", "acb", "bac", 1],
  ])("the order %s, made %s and %s, is %s", (base, ours, theirs, expected, notes) => {
    const ordered = (names) => new KeySet([...names].map((it, at) => new Key(`user:/${it}`, "", { order: `${at}` })));
    const { keys, conflicts, resolved } = merge({ base: ordered(base), ours: ordered(ours), theirs: ordered(theirs) });
    const sorted = [...keys].sort((x, y) => Number(x.getMeta("order")) - Number(y.getMeta("order")));
    expect([sorted.map(({ name }) => name.baseName).join(""), conflicts, resolved.length]).toEqual([
      expected,
      [],
      notes,
    ]);
  });
});

test("an unknown strategy is refused", () => {
  expect(() => merged({}, {}, {}, { strategy: "our" })).toThrow("not our");
});

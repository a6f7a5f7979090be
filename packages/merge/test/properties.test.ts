import { Key, KeySet } from "@elektra/core";
import { diff, merge } from "@elektra/merge";
import fc from "fast-check";
import { expect, test } from "vitest";
import { plain, tree } from "./trees.js";

const check = (...args) => fc.assert(fc.property(...args), { seed: 5, numRuns: 100 });

const text = fc.constantFrom("a", "b", "c", null);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.array(tie("value"), { maxLength: 5 }),
    fc.dictionary(fc.constantFrom("x", "y", "z"), tie("value"), { minKeys: 1 }),
  ),
}));
/** Any keys: with gaps, stale `array` metadata and comments. */
const loose = fc
  .array(
    fc.tuple(
      fc.array(fc.constantFrom("x", "#0", "#1", "#2"), { maxLength: 2 }),
      text,
      fc.dictionary(fc.constantFrom("type", "note", "array", "comment/#0", "origvalue"), fc.constantFrom("#0", "#1")),
    ),
  )
  .map((items) => new KeySet(items.map(([parts, it, meta]) => new Key(`user:/t/${parts.join("/")}`, it, meta))));
const document = value.map((it) => tree(it));
const keys = fc.oneof(document, loose);

test("a merge with an unchanged side gives the other", () => {
  check(keys, keys, (base, changed) => {
    for (const [ours, theirs] of [
      [base, changed],
      [changed, base],
      [changed, changed],
    ]) {
      const result = merge({ base, ours, theirs });
      expect([plain(result.keys), result.conflicts, result.resolved]).toEqual([plain(changed), [], []]);
    }
  });
});

test("it does not matter which side is ours, and no side is changed", () => {
  check(keys, keys, keys, (base, a, b) => {
    const before = [base, a, b].map(plain);
    const one = merge({ base, ours: a, theirs: b }, { strategy: "ours" });
    const other = merge({ base, ours: b, theirs: a }, { strategy: "theirs" });
    expect(diff(one.keys, other.keys)).toEqual([]);
    expect([base, a, b].map(plain)).toEqual(before);
  });
});

test("a value that a side brought in is in the result or in a conflict", () => {
  check(document, document, document, fc.nat(), (base, ours, theirs, pick) => {
    theirs.at(pick % theirs.size).value = "new";
    const { keys: result, conflicts } = merge({ base, ours, theirs });
    expect([...result, ...conflicts.flatMap((it) => it.theirs)].map((key) => key.value)).toContain("new");
  });
});

test("edits of different elements commute", () => {
  const edit = fc.tuple(fc.constantFrom("ours", "theirs"), fc.constantFrom("keep", "remove", "change", "insert"));
  check(fc.array(edit, { maxLength: 12 }), (edits) => {
    // An element that nobody touches stands between the edits.
    const list = (...sides) =>
      tree(
        edits.flatMap(([side, action], at) => {
          const outcomes = { keep: [`e${at}`], remove: [], change: [`c${at}`], insert: [`n${at}`, `e${at}`] };
          return [...outcomes[sides.includes(side) ? action : "keep"], `fence${at}`];
        }),
      );
    const result = merge({ base: list(), ours: list("ours"), theirs: list("theirs") });
    expect([plain(result.keys), result.conflicts]).toEqual([plain(list("ours", "theirs")), []]);
  });
});

test("the arrays of a result have no gaps and know their length", () => {
  const lists = fc.array(fc.array(text, { maxLength: 3 }), { maxLength: 4 });
  check(lists, lists, lists, fc.constantFrom("ours", "theirs", "base"), (base, ours, theirs, side) => {
    const result = merge({ base: tree(base), ours: tree(ours), theirs: tree(theirs) }, { strategy: () => side }).keys;
    const read = (key) => {
      if (key.getMeta("array") === undefined) return key.value;
      return [...result].filter(({ name }) => name.isBelow(key.name) && name.parent().equals(key.name)).map(read);
    };
    expect(plain(result)).toEqual(plain(tree(read(result.at(0)))));
  });
});

test("a diff turns the first set into the second", () => {
  check(keys, keys, (before, after) => {
    const patched = before.dup();
    for (const change of diff(before, after, { layout: true })) {
      if (change.after) patched.append(change.after);
      else patched.remove(change.name);
    }
    expect(plain(patched)).toEqual(plain(after));
  });
});

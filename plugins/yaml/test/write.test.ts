import { Key } from "@elektra/core";
import yaml from "@elektra/plugin-yaml";
import { memoryFile } from "@elektra/testing";
import { describe, expect, test } from "vitest";
import { at, both, edited, meta, put, rm, set } from "./edits.js";

const table = (title, rows) =>
  describe(title, () => {
    test.each(rows)("%s", async (_name, before, change, after) => {
      expect(await edited(before, change)).toBe(after);
    });
  });

table("a changed scalar", [
  ["keeps its quotes", "a: 'x'\nb: \"x\"\n", both(set("a", "it's"), set("b", "y")), "a: 'it''s'\nb: \"y\"\n"],
  [
    "gets quotes if it needs them",
    "a: x\nb: [x]\n",
    both(set("a", "k: v"), set("b/#0", "1,2")),
    'a: "k: v"\nb: ["1,2"]\n',
  ],
  [
    "stays a string",
    "a: x\nb: x\nc: x\n",
    both(set("a", "true"), set("b", "80"), set("c", "NO")),
    'a: "true"\nb: "80"\nc: "NO"\n',
  ],
  ["stays a bare word of YAML 1.1", "a: yes\n", set("a", "no"), "a: no\n"],
  ["stays a boolean, in its case", "a: True\nb: true\n", both(set("a", "0"), set("b", "off")), "a: False\nb: false\n"],
  ["is not touched if it means the same", "a: TRUE\n", set("a", "true"), "a: TRUE\n"],
  [
    "fills an empty place",
    "a:  # c\nb:\n-\nc: {d, e: }\n? f\n",
    both(...["a", "b/#0", "c/d", "f"].map((path) => set(path, "x"))),
    "a: x  # c\nb:\n- x\nc: {d: x, e: }\n? f\n: x\n",
  ],
  ["is set apart from an alias", "a: &a b\nc: {*a}\n", set("c/b", "x"), "a: &a b\nc: {*a : x}\n"],
  ["keeps its tag", "a: !Ref x\nb: !!str 1\n", both(set("a", "y"), set("b", "2")), "a: !Ref y\nb: !!str 2\n"],
  ["loses a tag that no longer fits", "a: &a !!int 1\n", set("a", "1.5"), "a: &a 1.5\n"],
  [
    "holds bytes",
    "a: x\nb: !!binary |\n  AA==\n",
    both(set("a", Uint8Array.of(1)), set("b", Uint8Array.of(2))),
    "a: !!binary AQ==\nb: !!binary |\n  Ag==\n",
  ],
  ["stays literal", "a: |  # c\n   x\n\nb: 1\n", set("a", "y\n\n z"), "a: |-  # c\n   y\n\n    z\n\nb: 1\n"],
  ["stays folded", "a: >-\n  x\n", set("a", "y\nz\n"), "a: >\n  y\n\n  z\n"],
  ["keeps last empty lines", "a: |+\n  x\n\nb: 1\n", set("a", "y\n\n\n"), "a: |+\n  y\n\n\nb: 1\n"],
  ["leaves a block that cannot hold it", "a: | # c\n  x\n", set("a", " y"), 'a: " y" # c\n'],
]);

table("a new entry", [
  [
    "is indented like others",
    "a:\n    b:\n    - x\n",
    both(set("c/d", "y"), set("c/e/#0", "z")),
    "a:\n    b:\n    - x\nc:\n    d: y\n    e:\n    - z\n",
  ],
  ["goes below the comments of the last", "a:\n  b: x\n  # c\n# d\n", set("e", "y"), "a:\n  b: x\n  # c\ne: y\n# d\n"],
  [
    "has the type that it looks like",
    "a: x\n",
    both(set("b", "80"), set("c", "true"), set("d", "007"), set("e", "null")),
    'a: x\nb: 80\nc: true\nd: "007"\ne: "null"\n',
  ],
  ["has the type of the other elements", "- x\n", set("#1", "80"), '- x\n- "80"\n'],
  ["is quoted like its neighbours", '{"a": 1}', set("b", "x"), '{"a": 1, "b": "x"}'],
  ["is in flow style like its neighbours", "- {a: x}\n", set("#1/a", "y"), "- {a: x}\n- {a: y}\n"],
  [
    "is as far from its dash as its neighbours",
    "-   a: x\n",
    both(set("#1/a", "y"), set("#1/b", "z")),
    "-   a: x\n-   a: y\n    b: z\n",
  ],
  ["gets a line in a tall flow list", "a: [\n  x, # c\n]\n", set("a/#1", "y"), "a: [\n  x, # c\n  y,\n]\n"],
  ["fills empty brackets", "a: []\nb: []\n", both(set("a/#0", "x"), set("b/#0/c", "y")), "a: [x]\nb:\n  - c: y\n"],
  ["gives a pair its braces", "[a: x]\n", set("#0/b", "y"), "[{a: x, b: y}]\n"],
  ["leaves nulls in a gap", "- x\n", set("#2", "y"), "- x\n- ~\n- y\n"],
  ["has quotes around a special name", "a: x\n", both(set("<<", "y"), set("null", "z")), 'a: x\n"<<": y\n"null": z\n'],
  [
    "has a question mark before a long name",
    "a: x\n",
    set("n".repeat(2000), "y"),
    `a: x\n? ${"n".repeat(2000)}\n: y\n`,
  ],
  ["moves the value of its parent", "a: 'x' # c\n", set("a/b", "y"), "a: # c\n  ___dirdata: 'x'\n  b: 'y'\n"],
  ["replaces a null parent", "a:\n", set("a/b", "y"), "a:\n  b: y\n"],
  ["holds the value of an array", "- - x\n", set("#0", "v"), '- - "___dirdata: v"\n  - x\n'],
  ["follows the comments of an empty file", "# c", set("a", "x"), "# c\na: x"],
]);

table("a removed entry", [
  ["leaves its comments", "a: # c\n  # d\n  b: '# x' # e\nf: 1\n", rm("a"), "# c\n# d\n# e\nf: 1\n"],
  ["passes its dash on", "- a: 1\n  b: 2\n  c: 3\n", both(rm("#0/a"), rm("#0/b")), "- c: 3\n"],
  ["leaves no hole", "- x\n- y\n- z: 1\n", rm("#0"), "- y\n- z: 1\n"],
  ["leaves an empty array", "a:\n- x\nb: [ x ]\n", both(rm("a/#0"), rm("b/#0")), "a: []\nb: []\n"],
  ["takes its comma", "[x, y, z]\n", both(rm("#0"), rm("#2")), "[y]\n"],
  ["takes an emptied parent", "a:\n  b: 1\nc: 2\n", rm("a/b"), "c: 2\n"],
  ["takes its duplicates", "a: 1\nb: 2\na: 3\n", rm("a"), "b: 2\n"],
  ["gives no lines to a block scalar", "a: |+\n  x\nb:\n  c: 1\n\n  # d\ne: 1\n", rm("b"), "a: |+\n  x\n# d\ne: 1\n"],
  ["spares a member that has no key", "a:\n  [x]: 1\n  b: 2\n", rm("a"), "a:\n  [x]: 1\n"],
  ["leaves the comments of the file", "# c\n---\na: 1 # d\n", rm(""), "# c\n---\n# d\n"],
]);

const merged = "a: &a\n  x: 1\n  y: 2\nb:\n  <<: *a # c\n  z: 3\n";
table("with anchors", [
  [
    "a set through an alias copies",
    "a: &a {x: !T 1, y: 0x2}\nb: *a\nc: *a\n",
    set("b/y", "3"),
    "a: &a {x: !T 1, y: 0x2}\nb: {x: !T 1, y: 3}\nc: *a\n",
  ],
  [
    "a changed anchor leaves the old value",
    "a: &a 'x'\nb: [*a]\n*a : 1\n",
    set("a", "y"),
    "a: &a 'y'\nb: ['x']\n'x' : 1\n",
  ],
  ["a removed anchor leaves its value", "a: &a\n  y: 1\n  x: 2\nb: *a # c\n", rm("a"), "b: # c\n  y: 1\n  x: 2\n"],
  [
    "an alias stays if it changes alike",
    "a: &a {x: 1}\nb: *a\n",
    both(set("a/x", "2"), set("b/x", "2")),
    "a: &a {x: 2}\nb: *a\n",
  ],
  [
    "a copy keeps the aliases in it",
    "k: &k 1\na: &a [*k, 2]\nb: *a\n",
    set("b/#1", "3"),
    "k: &k 1\na: &a [*k, 2]\nb: [*k, 3]\n",
  ],
  ["a copy heeds a reused anchor", "k: &k 1\na: &a [*k]\nl: &k 2\nb: *a\n", rm("a"), "k: &k 1\nl: &k 2\nb: [1]\n"],
  ["a set through a merge overrides", merged, set("b/x", "5"), `${merged}  x: 5\n`],
  ["a changed source is overridden", merged, set("a/x", "5"), `${merged.replace("1", "5")}  x: 1\n`],
  [
    "a merge follows if it changes alike",
    merged,
    both(set("a/w", "5"), set("b/w", "5")),
    merged.replace("2\n", "2\n  w: 5\n"),
  ],
  [
    "a grown source ends the merge",
    merged,
    set("a/w", "5"),
    "a: &a\n  x: 1\n  y: 2\n  w: 5\nb:\n  # c\n  x: 1\n  y: 2\n  z: 3\n",
  ],
  ["a removed inherited key ends the merge", merged, rm("b/x"), "a: &a\n  x: 1\n  y: 2\nb:\n  # c\n  y: 2\n  z: 3\n"],
  [
    "a removed override uncovers nothing",
    "a: &a {x: 1}\nb: {<<: *a, x: 2, y: 3}\n",
    rm("b/x"),
    "a: &a {x: 1}\nb: {y: 3}\n",
  ],
  ["a removed source moves into the merge", merged, rm("a"), "b:\n  <<: # c\n    x: 1\n    y: 2\n  z: 3\n"],
]);

table("with several documents", [
  ["one is changed", "a: 1\n---\na: 1\n", set("___documents/#1/a", "2"), "a: 1\n---\na: 2\n"],
  ["one is added", "a: 1\n", set("___documents/#2/a", "2"), "a: 1\n---\n---\na: 2\n"],
  ["an empty one is filled", "---\n# c\n---\nb: 1\n", set("a", "2"), "---\n# c\na: 2\n---\nb: 1\n"],
  ["the last is removed", "a: 1\n--- # c\nb: 1\n", rm("___documents"), "a: 1\n# c\n"],
  ["the first is emptied", "- 1\n---\nb: 1\n", both((keys) => keys.remove(at("")), rm("#0")), "---\n---\nb: 1\n"],
  ["an element is removed", "- 1\n- 2\n---\n- 3\n", rm("#0"), "- 2\n---\n- 3\n"],
]);

table("metadata", [
  ["wraps a value on its line", "a: 'x' # c\n", meta("a", "note", "y"), "a: !elektra/meta ['x', {note: 'y'}] # c\n"],
  [
    "changes in place",
    "a: !elektra/meta\n- x # c\n- m: y\n",
    both(set("a", "z"), meta("a", "n", "w")),
    "a: !elektra/meta\n- z # c\n- m: y\n  n: w\n",
  ],
  ["goes with its last entry", "a: !elektra/meta [1, {m: y}]\n", meta("a", "m", undefined), "a: 1\n"],
  [
    "of a parent goes with its value",
    "a: [x]\nb: {c: y}\n",
    both(meta("a", "m", "v"), put("b", "", { m: "v" })),
    'a: [!elektra/meta ["___dirdata: ", {m: v}], x]\nb: {c: y, ___dirdata: !elektra/meta ["", {m: v}]}\n',
  ],
  ["is no reason to wrap a number", "a: 1\n", both(meta("a", "type", "long"), set("a", "2")), "a: 2\n"],
  [
    "holds the type of an array",
    "[x]\n",
    meta("", "type", "enum"),
    '[!elektra/meta ["___dirdata: ", {type: enum}], x]\n',
  ],
  ["holds any other type", "a: x\n", meta("a", "type", "enum"), "a: !elektra/meta [x, {type: enum}]\n"],
  ["turns a map into an array", "a:\n  '#0': !T x\n", meta("a", "array", ""), "a:\n  - !T x\n"],
]);

test("a new file is laid out as libelektra does", async () => {
  const keys = both(
    set("a/b", "1"),
    set("a", "x"),
    set("e", ""),
    set("l/#0/x", "1"),
    set("l/#0/y", "a\nb"),
    put("m", "v", { n: "w" }),
  );
  expect(await edited(undefined, keys)).toBe(
    'a:\n  ___dirdata: x\n  b: 1\ne: ""\nl:\n  - x: 1\n    y: "a\\nb"\nm: !elektra/meta\n  - v\n  - n: w\n',
  );
});

test.each([
  ["a child of a value", "a: 'x' # c\n", "a/b"],
  ["a child of an empty string", 'a: ""\n', "a/b"],
  ["a document", "a: 1\n", "___documents/#1/b"],
])("adding and removing %s gives the old bytes", async (_name, text, path) => {
  expect(await edited(text, set(path, "y"), rm(path))).toBe(text);
});

test("a key from another file leaves that file's layout behind", async () => {
  const source = await (await memoryFile(yaml, "a: !elektra/meta [x, {order: 1}]\n")).get();
  expect(await edited(undefined, (keys) => keys.append(source))).toBe("a: x\n");
});

test("a value at the deepest level can be changed", async () => {
  const nested = (value) => `${"{a: ".repeat(1000)}${value}${"}".repeat(1000)}`;
  expect(await edited(nested("x"), set(Array(1000).fill("a").join("/"), "y"))).toBe(nested("y"));
}, 60_000);

test.each([
  ["text for a number", "a: 1\n", set("a", "x"), "a", /is a number/],
  ["text for a boolean", "a: true\n", set("a", "x"), "a", /is a boolean/],
  ["a name in an array", "a: [x]\n", set("a/b", "y"), "a/b", /must be named #0/],
  ["a huge gap", "a: [x]\n", set("a/#99999", "y"), "a/#____99999", /gap/],
  ["bytes for an array", "a: [x]\n", set("a", Uint8Array.of(1)), "a", /holds bytes/],
  ["a name among the documents", "a: 1\n", set("___documents/b", "y"), "___documents/b", /is reserved/],
  ["a value in a set", "a: !!set {b}\n", set("a/c", "x"), "a", /!!set/],
  ["a scalar in an ordered map", "a: !!omap [b: 1]\n", set("a/#1", "x"), "a", /exactly one member/],
  [
    "the loss of a member without a key",
    "a: {[b]: 1}\n",
    (keys) => keys.append(new Key(at("a"), "", { array: "" })),
    "a",
    /no key stands for/,
  ],
])("refuses %s", async (_name, text, change, path, reason) => {
  await expect(edited(text, change)).rejects.toMatchObject({
    code: "C03200",
    key: at(path),
    message: expect.stringMatching(reason),
  });
});

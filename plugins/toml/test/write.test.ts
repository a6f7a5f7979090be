import { readFileSync, writeFileSync } from "node:fs";
import { ErrorCode } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import json from "@elektra/plugin-json";
import toml from "@elektra/plugin-toml";
import { memoryFile, scratchDatabase, valuesOf } from "@elektra/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { all, at, cut, meta, open, put, rm, set } from "./file.js";

const table = { tomltype: "simpletable" };
const edits = (cases) =>
  test.each(cases)("%s", async (_name, before, step, after) => {
    const file = await open(before);
    await file.update(step);
    expect(file.text).toBe(after);
  });

// prettier-ignore
describe("values", () => edits([
  ["a string stays a string", 'a = "x"', set("a", "1"), 'a = "1"'],
  ["also if a key without metadata replaces it", "# c\na = 'x' # d\n", put("a", "true"), "# c\na = 'true' # d\n"],
  ["a literal string gives way to a quote", "a = 'x'", set("a", "it's\n"), 'a = "it\'s\\n"'],
  ["a long string keeps its first line end", 'a = """\nx\n"""', set("a", 'y\n"""z'), 'a = """\ny\n\\"""z"""'],
  ["a long literal string stays long", "a = '''x'''", set("a", "'''\n"), 'a = """\'\'\'\n"""'],
  ["a number is not rounded", "a = 1", set("a", "18446744073709551617"), "a = 18446744073709551617"],
  ["a number is written as it is typed", "a = 0xff", set("a", "0o17"), "a = 0o17"],
  ["an old spelling does not outlive its value", "a = 0xff", set("a", "16"), "a = 16"],
  ["the same value keeps its spelling", 'a = 0xff\nb = "\\u0041"', all(put("a", "255"), put("b", "A")), 'a = 0xff\nb = "\\u0041"'],
  ["a float stays a float", "a = 0.5", set("a", "2"), "a = 2.0"],
  ["a boolean takes words and digits", "a = true\nb = false", all(set("a", "off"), put("b", "1")), "a = false\nb = true"],
  ["a date stays a date", "a = 1979-05-27", set("a", "2024-02-29 07:00:00Z"), "a = 2024-02-29 07:00:00Z"],
  ["type makes a string", "a = 1", meta("a", "type", "string"), 'a = "1"'],
  ["type makes a number", 'a = "1"', meta("a", "type", "long"), "a = 1"],
  ["tomltype changes the quotes", 'a = "\\\\"', meta("a", "tomltype", "string_literal"), "a = '\\'"],
  ["origvalue changes a number", "a = 0o777", meta("a", "origvalue", "0o666"), "a = 0o666"],
  ["origvalue changes a string", 'a = "A"', meta("a", "origvalue", "\\u0041"), 'a = "\\u0041"'],
  ["bytes go through base64", 'a = ""', set("a", Uint8Array.of(0, 255)), 'a = "@BASE64AP8="'],
  ["strings with @ stay", "a = '@NULL'\nb = '@x'\nc = 1", set("c", "2"), "a = '@NULL'\nb = '@x'\nc = 2"],
  ["new values show their kind", "", all(set("a", "1"), set("b", "007"), set("c", "true"), set("d", "07:00:00"), set("e", "07:00"), set("f", "9".repeat(20))),
    `a = 1\nb = "007"\nc = "true"\nd = 07:00:00\ne = "07:00"\nf = "${"9".repeat(20)}"\n`],
  ["a value of three lines is a long string", "", set("a", "x\ny\nz"), 'a = """x\ny\nz"""\n'],
]));

// prettier-ignore
const additions = [
  ["before the first table", "a = 1\n\n[t]\n", set("b", "x"), 'a = 1\nb = "x"\n\n[t]\n'],
  ["below the file's own comments", "# file\n\n# t\n[t]\n", set("b", "1"), "# file\n\nb = 1\n# t\n[t]\n"],
  ["in a file of comments", "# file\n", set("b", "1"), "# file\nb = 1\n"],
  ["aligned and quoted as its neighbour", "[t]\n  a    = 1\n  long = 'x'\n", set("t/b", "y"), "[t]\n  a    = 1\n  long = 'x'\n  b    = 'y'\n"],
  ["beside its dotted table", "d.a=1\nb=2", set("d/é f", "3"), 'd.a=1\nd."é f"=3\nb=2'],
  ["to an implicit table", "[t.u]\n", set("t/a", "1"), "t.a = 1\n[t.u]\n"],
  ["to an inline table", "t = {a=1}", set("t/b/c", "2"), "t = {a=1, b.c=2}"],
  ["to an empty inline table", "t = { }", set("t/b", "2"), "t = { b = 2 }"],
  ["to an array of strings", "a = ['x','y']", set("a/#2", "3"), "a = ['x','y','3']"],
  ["to an array of lines", "a = [\n\t1, # one\n]\n", set("a/#1", "2"), "a = [\n\t1, # one\n\t2,\n]\n"],
  ["to one without a last comma", "a = [\n  1 # one\n]\n", set("a/#1", "2"), "a = [\n  1, # one\n  2\n]\n"],
  ["beside the bracket", "a = [1,\n     2]\n", set("a/#2", "3"), "a = [1,\n     2,\n     3]\n"],
  ["to an empty array of lines", "a = [\n  # none\n]\n", set("a/#0", "2"), "a = [\n  # none\n  2,\n]\n"],
  ["to a table array", "a = 1\n\n[[v]]\n  x = 1\n  # y = 2\n\n[t]\n", set("v/#1/x", "2"), "a = 1\n\n[[v]]\n  x = 1\n  # y = 2\n\n[[v]]\n  x = 2\n\n[t]\n"],
  ["a table to an element", "[[v]]\na = 1\n[[v]]\na = 2\n", all(put("v/#0/t", "", table), put("v/#1/t", "", table), set("v/#2/x", "1")), "[[v]]\na = 1\n[v.t]\n[[v]]\na = 2\n[v.t]\n[[v]]\nx = 1\n"],
  ["a child to a value", "'a'  = 1 # c\nz = 2\n", set("a/b", "3"), "'a'.___dirdata  = 1 # c\na.b  = 3\nz = 2\n"],
  ["with CRLF", "[t]\r\na = 1\r\n", set("t/b", "2"), "[t]\r\na = 1\r\nb = 2\r\n"],
];

describe("adding", () => {
  edits(additions);
  test.each(additions)("and removing again: %s", async (_name, before, step) => {
    const file = await open(before);
    let added;
    await file.update((keys) => {
      const old = keys.dup();
      step(keys);
      added = [...keys].filter(({ name }) => !old.lookup(name));
    });
    await file.update((keys) => added.map(({ name }) => keys.cut(name.toString().replace(/(v\/#\d)\/x$/, "$1"))));
    expect(file.text).toBe(before);
  });
});

// prettier-ignore
describe("structure", () => edits([
  ["a table that dotted keys cannot reach gets a header", "[a.b.c]\n[a]\n", set("a/b/x", "1"), "[a.b]\nx = 1\n[a.b.c]\n[a]\n"],
  ["elements make an array", "", all(set("a/#0/x", "1"), set("a/#1/#0", "2")), "a = [{ x = 1 }, [2]]\n"],
  ["a table keeps a value of its own", "[t]\na = 1\n", set("t", "x"), '[t]\na = 1\n___dirdata = "x"\n'],
  ["and loses it", "[t]\n___dirdata = 'x'\na = 1\n", set("t", ""), "[t]\na = 1\n"],
  ["the marker of an empty map is an empty table", "", set("a/___empty_map", ""), "a = { }\n"],
  ["a name may hold NUL", '["\\u0000"]\n', put("\udc00/t", "", table), '["\\u0000"]\n["\\u0000".t]\n'],
  ["dotted keys become a table, with comments and spelling", "# c\nt.b = 0x1 # d\nt.a = 'x'\nz = 1\n", meta("t", "tomltype", "simpletable"), "z = 1\n[t]\n# c\nb = 0x1 # d\na = 'x'\n"],
  ["a table becomes dotted keys", "[t]\na = 1\n", meta("t", "tomltype", undefined), "t.a = 1\n"],
  ["an implicit table gets a header", "a = 1\n\n[t.u]\n", meta("t", "tomltype", "simpletable"), "a = 1\n\n[t]\n\n[t.u]\n"],
  ["and loses it", "a = 1\n\n[t]\n\n[t.u]\n", rm("t"), "a = 1\n\n[t.u]\n"],
  ["a table becomes an inline one", "[t] # c\na = 1\n[t.u]\n", meta("t", "tomltype", "inlinetable"), "t = { a = 1, u = { } } # c\n"],
  ["an array becomes a table array", "v = [\n  {a = 1}, # c\n  # d\n]\n", meta("v", "tomltype", "tablearray"), "# d\n[[v]] # c\na = 1\n"],
  ["a value replaces an array, whose comments stay", "  a = [ # c\n1] # d\n", all(cut("a"), put("a", "2")), "  # c\n  a = 2 # d\n"],
]));

// prettier-ignore
describe("removing", () => edits([
  ["a line", "a = 1\n  b = 2\nc = 3", rm("b"), "a = 1\nc = 3"],
  ["a key, but not its comments", "# c\na = [ # d\n  1,\n] # e\nb = 2\n", cut("a"), "# c\n# d\n# e\nb = 2\n"],
  ["everything but the comments", "# c\n[t] # d\na = 1\n# e\n", cut(""), "# c\n# d\n# e\n"],
  ["a table with those below it", "a = 1\n\n[t]\nb = 2\n\n[z]\n\n[t.u]\n", cut("t"), "a = 1\n\n[z]\n"],
  ["an element, and the rest move up", "a = [1, [2, 3], 4]", all(rm("a/#0"), rm("a/#1/#0")), "a = [[3], 4]"],
  ["an element on its line", "a = [\n  1, # c\n  2\n]", rm("a/#1"), "a = [\n  1 # c\n]"],
  ["an element of a table array", "[[v]]\nx = 1\n[v.t]\n[[v]]\nx = 2\n", cut("v/#0"), "[[v]]\nx = 2\n"],
  ["the last one, which leaves an empty array", "[[v]]\nx = 1\n", cut("v/#0"), "v = []\n"],
  ["a member, whose comments stay outside of the inline table", "t = { a = [ # c\n], b = 1 }\n", rm("t/a"), "# c\nt = { b = 1 }\n"],
]));

// prettier-ignore
describe("comments and order", () => edits([
  ["a comment is added", "  a = 1\n", all(meta("a", "comment/#0", " c"), meta("a", "comment/#1", "d")), "  #d\n  a = 1 # c\n"],
  ["changed", "# c\n\n[t]  # d\n", all(meta("t", "comment/#0", "e"), meta("t", "comment/#1/space", "\t")), "\t# c\n\n[t]  #e\n"],
  ["removed", "# c\n# d\na = 1 # e\n", all(meta("a", "comment/#0", undefined), meta("a", "comment/#1", undefined)), "# d\na = 1\n"],
  ["written with a new key", "", all(put("a", "1", { "comment/#1": "c" }), put("", "", { "comment/#1": "end" })), "#c\na = 1\n#end\n"],
  ["beside one that a removed key left", "a = 1 # c\n", all(rm("a"), put("b", "1", { "comment/#1": "d" })), "# c\n#d\nb = 1\n"],
  ["an array unfolds for one", "a = [1, 2]\n", all(meta("a/#0", "comment/#0", "c"), meta("a/#1", "comment/#1", "d")), "a = [\n  1, #c\n  #d\n  2\n]\n"],
  ["a pair moves up with its comments", "a = 1\n# c\nb = 2 # d\n[t]\n", meta("b", "order", "0"), "# c\nb = 2 # d\na = 1\n[t]\n"],
  ["a pair moves down", "a = 1\nb = 2\nc = 3\n", meta("a", "order", "1"), "b = 2\na = 1\nc = 3\n"],
  ["a table moves with those below it", "[[v]]\n[v.t]\n[[v]]\n[z]\nx = 1\n", meta("v", "order", "9"), "[z]\nx = 1\n[[v]]\n[v.t]\n[[v]]\n"],
  ["a member of an inline table moves", "t = { a = 1, b = 2 }", meta("t/a", "order", "9"), "t = { b = 2, a = 1 }"],
  ["several steps keep mixed line ends", "a = 1\r\nm = 1\nn = 1\r\nz = 1\r\n", all(meta("a", "comment/#0", "c"), set("z", "2")), "a = 1 #c\r\nm = 1\nn = 1\r\nz = 2\r\n"],
]));

test.each([
  ["a = 1", set("a", "secret"), "a", /is a number/],
  ["a = true", set("a", "secret"), "a", /is a boolean/],
  ["a = 1979-05-27", set("a", "secret"), "a", /is a date or a time/],
  ["a = 1", meta("a", "type", "enum"), "a", /has the type enum/],
  ["a = 1", meta("a", "tomltype", "table"), "a", /has the tomltype table/],
  ["a = 1", meta("a", "order", "first"), "a", /not a whole number/],
  ['a = "\'"', meta("a", "tomltype", "string_literal"), "a", /string_literal cannot hold/],
  ['a = "x"', meta("a", "origvalue", '"\nb = "'), "a", /origvalue that is not valid/],
  ["a = [1]", set("a/#2", "1"), "a/#2", /would leave a gap/],
  ["a = [1]", set("a/b", "1"), "a/b", /must be named #0/],
  ["a = [1]", set("a", "secret"), "a", /cannot have a value/],
  ["[[v]]", set("v/#1", "secret"), "v/#1", /must be a table/],
  ["a = { b = {} }", meta("a/b", "tomltype", "simpletable"), "a/b", /in an array or an inline table/],
  ["a = 1", meta("a", "comment/#0", "secret\nb = 2"), "a", /line end/],
  ["a = 1", meta("a", "comment/#1/space", "b = 2"), "a", /more than spaces and tabs/],
  ["a = { b = 1 }", meta("a/b", "comment/#0", "c"), "a/b", /inline table of one line/],
  ["a.b = 1", meta("a", "comment/#1", "c"), "a", /no line of its own/],
  ["[t]", set("t/___dirdata", "1"), "t/___dirdata", /Set the parent instead/],
])("refuses edit %# of %j by name", async (before, step, path, message) => {
  const file = await open(before);
  const error = await file.update(step).catch((error) => error);
  expect(error).toMatchObject({ code: ErrorCode.Semantic, key: at(path), message: expect.stringMatching(message) });
  expect(error.message).not.toContain("secret");
  expect(file.text).toBe(before);
});

test("keys that are copied to a new file bring their comments, spelling and order", async () => {
  const text = "# c\nz = 0xff # d\nd.b = 'x'\na = [\n  1, # e\n  2\n]\n\n[[v]]\n\n[t]\ni = { b = 1, a = 2 }\n# end\n";
  const keys = await (await open(text)).get();
  const file = await open();
  await file.update((target) => target.append(keys));
  expect(file.text).toBe(text);
});

test("values that are copied from JSON stay what they are", async () => {
  const keys = await (await memoryFile(json, '{"a": 80, "b": "80", "c": "0x10", "d": true, "e": null}')).get();
  const file = await open();
  await file.update((target) => target.append(keys));
  expect(file.text).toBe('a = 80\nb = "80"\nc = "0x10"\nd = true\ne = "@BASE64"\n');
  expect(valuesOf(await file.get(), file.parent)).toEqual(valuesOf(keys, file.parent));
});

test("a key set that is set again does not undo what the first set did", async () => {
  const scratch = await scratchDatabase({ plugins: [toml, base64] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/file", { path: "./a.toml", plugins: ["toml"] });
  writeFileSync(path, "a = 1 # c\nb = 0o7\nc = 3\n");
  const keys = await scratch.kdb.get("user:/file");
  for (const step of [all(rm("a"), meta("b", "origvalue", "0o6")), set("c", "4"), meta("b", "comment/#1", "d")]) {
    step(keys);
    await scratch.kdb.set(keys, "user:/file");
  }
  expect(readFileSync(path, "utf8")).toBe("# c\n#d\nb = 0o6\nc = 4\n");
});

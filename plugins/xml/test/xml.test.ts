import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import xml from "@elektra/plugin-xml";
import { formatSuite, memoryFile, scratchDatabase, valuesOf } from "@elektra/testing";
import { describe, expect, test } from "vitest";

const sample = `<?xml version="1.0"?>
<!DOCTYPE shop [<!ENTITY town "Graz">]>
<?style plain?>
<shop xmlns:x='urn:x'>
\t<!-- the name -->
\t<name>café</name>
\t<x:town>&town;</x:town>
\t<item>1</item>
\t<item><![CDATA[<2>]]></item>
\t<db>
\t\t<host>h</host> <!-- why -->
\t</db>
</shop>
`;
const suite = formatSuite(xml, {
  sample,
  keys: { "": "", name: "café", "x:town": "Graz", item: "", "item/#0": "1", "item/#1": "<2>", "db/host": "h" },
  change: { key: "name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "db/a/b": "1" }, result: sample.replace("why -->", "why -->\n\t\t<a>\n\t\t\t<b>1</b>\n\t\t</a>") },
  broken: { content: "<a>\n  <b>\n</a>\n", line: 3 },
});
for (const { name, run } of suite) test(name, run);

const at = (path) => `user:/file/${path}`;
const set = (path, value) => (keys) =>
  (keys.append((keys.lookup(at(path)) ?? new Key(at(path))).dup()).lookup(at(path)).value = value);
const meta = (path, name, value) => (keys) =>
  keys.append((keys.lookup(at(path)) ?? new Key(at(path))).setMeta(name, value));
const rm = (path) => (keys) => keys.cut(at(path));
const both =
  (...steps) =>
  (keys) =>
    steps.map((step) => step(keys));
const latin1 = (text) => Buffer.from(text, "latin1");
const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`;

async function edited(text, change, options) {
  const file = await memoryFile(xml, text, options);
  await file.update(change);
  return file.text;
}

async function values(content) {
  const file = await memoryFile(xml, content);
  return valuesOf(await file.get(), file.parent);
}

test("keys are laid out as libelektra's are, and each knows its line", async () => {
  const file = await memoryFile(
    xml,
    `<r a="1"> foo
      <m>one <b>two</b> three <!-- c --> four</m>
      <p><q> 1 </q></p><pa k="v&#10;w\tx"><q/></pa>
      <l>1</l><n:o/>
      <l z=""><s>3</s></l>
    </r>`,
  );
  const keys = [...(await file.get())].map((key) => [
    key.name.relativeTo(file.parent),
    key.value,
    key.origin.line,
    ...key.metaEntries().map((entry) => entry.join("=")),
  ]);
  expect(keys).toEqual([
    ["", " foo", 1, "a=1", "xerces/rootname=r"],
    ["l", "", 4, "array=#1"],
    ["l/#0", "1", 4],
    ["l/#1", "", 5, "z="],
    ["l/#1/s", "3", 5],
    ["m", "one  three  four", 2],
    ["m/b", "two", 2],
    ["n:o", "", 4],
    ["p/q", " 1 ", 3],
    ["pa", "", 3, "k=v\nw x"],
    ["pa/q", "", 3],
  ]);
});

test("a new file is laid out as libelektra's is", async () => {
  const change = both(
    set("a", "v"),
    set("a/b/c", 'x<&>"'),
    meta("a/d", "t", 'a"<>\t\n'),
    set("z/#0", "1"),
    set("z/#1", "2"),
  );
  expect(await edited(undefined, change)).toBe(`<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<file>

  <a>v
    <b>
      <c>x&lt;&amp;&gt;"</c>
    </b>
    <d t="a&quot;&lt;>&#x9;&#xA;"/>
  </a>

  <z>1</z>

  <z>2</z>

</file>
`);
});

test.each([
  ["an empty element gets a value", "<r><a x='1' /></r>", set("a", "v"), "<r><a x='1'>v</a></r>"],
  ["CDATA stays CDATA", "<r>\n <![CDATA[a]]>\n</r>", set("", "<]]>"), "<r>\n <![CDATA[<]]]]><![CDATA[>]]>\n</r>"],
  ["CDATA gives way to a carriage return", "<r><![CDATA[a]]></r>", set("", "a\rb"), "<r>a&#xD;b</r>"],
  ["blank lines go with a plain value", "<r>\n a\n</r>", set("", "b"), "<r>b</r>"],
  ["white space that is a value", "<r>a</r>", set("", "\n b\n"), "<r>&#xA; b&#xA;</r>"],
  ["mixed content keeps its pieces", "<r>a <b/> c <i/> &#101;</r>", set("", "a  X  e"), "<r>a <b/> X <i/> &#101;</r>"],
  ["a comment within a value", "<r>a<!--c-->b</r>", set("", "x"), "<r>x<!--c--></r>"],
  ["a value beside children", "<r>\n <a/>\n</r>", set("", "v"), "<r>v\n <a/>\n</r>"],
  ["text around a removed element", "<r>a\n <b/>\n c</r>", rm("b"), "<r>a c</r>"],
  ["an attribute", "<r a = 'x' b=\"&#49;\"/>", meta("", "a", "'\""), '<r a = \'&apos;"\' b="&#49;"/>'],
  ["a removed attribute", '<r a="1"\n   b="2" c="3"/>', meta("", "b", undefined), '<r a="1" c="3"/>'],
  ["the root's name", "<r a='1'><b/></r >", meta("", "xerces/rootname", "s"), "<s a='1'><b/></s>"],
  ["the root takes the mountpoint's name", "<r/>", meta("", "xerces/rootname", undefined), "<file/>"],
  [
    "an item in the middle",
    "<r>\n <a>0</a>\n <a>1</a>\n <a><b/></a>\n</r>",
    rm("a/#1"),
    "<r>\n <a>0</a>\n <a><b/></a>\n</r>",
  ],
  ["all items", "<r><a/><b/><a/></r>", both(rm("a/#0"), rm("a/#1")), "<r><b/></r>"],
  ["an array becomes one element", "<r><a>0</a><a>1</a></r>", both(rm("a"), set("a", "x")), "<r><a>x</a></r>"],
  [
    "one element becomes an array",
    "<r><a><b/></a></r>",
    both(rm("a"), set("a/#0/c", ""), set("a/#1", "1")),
    "<r><a><c/></a><a>1</a></r>",
  ],
  [
    "a removed key's comments stay",
    "<r>\n <a><!--1--><b><?p?></b></a>\n <c/> <!--2-->\n</r>",
    both(rm("a"), rm("c")),
    "<r>\n <!--1-->\n <?p?>\n <!--2-->\n</r>",
  ],
  ["a key goes, its children stay", "<r><a x='1'>v<b/></a></r>", (keys) => keys.remove(at("a")), "<r><a><b/></a></r>"],
  ["the last key of a plain file", "<r><a/></r>", rm(""), ""],
  ["the last key of a file with a comment", "<!--c--><r><a/></r>", rm(""), "<!--c--><r></r>"],
  ["the marker of an empty map", "<r></r>", set("a/___empty_map", ""), "<r><a/></r>"],
  ["a root after a prolog", "<!--c-->", set("", "v"), "<!--c-->\n<file>v</file>\n"],
  [
    "mixed line ends",
    "<r>\r\n <a/>\n <b/>\r\n <c/>\n</r>",
    both(set("a", "1"), set("c", "2")),
    "<r>\r\n <a>1</a>\n <b/>\r\n <c>2</c>\n</r>",
  ],
])("edits in place: %s", async (_name, before, change, after) => {
  expect(await edited(before, change)).toBe(after);
});

test.each([
  ["<r><a/></r>", "b/c", "<r><a/><b><c>1</c></b></r>"],
  ["<r/>", "a", "<r>\n\n  <a>1</a>\n\n</r>"],
  ["<r></r>", "a", "<r><a>1</a></r>"],
  ["<r>\n</r>", "a", "<r>\n  <a>1</a>\n</r>"],
  ["<r>\n\t<a x='' />\n\t<c />\n</r>", "a/b", "<r>\n\t<a x=''>\n\t\t<b>1</b>\n\t</a>\n\t<c />\n</r>"],
  ["<r>\n <a>v</a>\n</r>", "a/b", "<r>\n <a>v\n  <b>1</b>\n </a>\n</r>"],
  ["<r>\n <a>0</a> <!--c-->\n <b/>\n</r>", "a/#1", "<r>\n <a>0</a> <!--c-->\n <a>1</a>\n <b/>\n</r>"],
  ["<r>\n <a/><a/><b/>\n</r>", "a/#2", "<r>\n <a/><a/><a>1</a><b/>\n</r>"],
  ["<r>\n  <!--c-->\n</r>", "a", "<r>\n  <!--c-->\n  <a>1</a>\n</r>"],
])("%j takes %s, and gives it back without a trace", async (before, path, after) => {
  expect(await edited(before, set(path, "1"))).toBe(after);
  expect(await edited(after, rm(path))).toBe(before);
});

test("a new attribute is written like the last", async () => {
  expect(await edited("<r\n  a = '1'\n/>", meta("", "b", "2"))).toBe("<r\n  a = '1'\n  b = '2'\n/>");
});

test.each([
  [set("a b", "1"), "a b", "has a name that XML does not allow"],
  [set("#0", "1"), "#0", "only one root"],
  [set("l/#0/#0", "1"), "l/#0/#0", "cannot hold arrays"],
  [set("l/#3", "1"), "l/#3", "The next <l> is #2"],
  [set("l", "1"), "l", "no value or metadata of its own"],
  [set("l/x", "1"), "l/x", "Put it below #0"],
  [set("a/#0", "1"), "a/#0", "is the only <a>"],
  [set("a", null), "a", "is null"],
  [set("a", "\u0001"), "a", "control character"],
  [meta("a", "check/range", "1"), "a", "has the metadata check/range"],
])("refuses by name: %#", async (change, path, reason) => {
  await expect(edited("<r><a>v</a><l/><l/></r>", change)).rejects.toMatchObject({
    code: "C03200",
    key: at(path),
    message: expect.stringContaining(reason),
  });
});

test("an export leaves out what XML lacks, and says so", async () => {
  const file = await memoryFile(xml, "<r></r>", { config: { lossy: "1" } });
  await file.update((keys) => keys.append(new Key(at("a"), null, { "comment/#0": "c", type: "long" })));
  expect(file.text).toBe('<r><a type="long"/></r>');
  expect(file.warnings[0].message).toMatch(/null and empty, the metadata comment\/#0$/);
});

test.each([
  ["<r>a & b</r>", 7, "Write &amp;"],
  ["<r>&nbsp;</r>", 4, "not declared"],
  ["<r>&#0;</r>", 4, "does not allow"],
  ["<r>\u0001</r>", 4, "control character"],
  ["<r>]]></r>", 4, "Write ]]&gt;"],
  ["<r a='1' a='2'/>", 10, "given twice"],
  ["<r a=1/>", 5, "after a"],
  ["<r a='<'/>", 7, "cannot hold <"],
  ["<r><a></ab></r>", 7, "Expected </a>"],
  ["<r><a>", 4, "never closed"],
  ["<r/><r/>", 5, "Only comments may follow"],
  ["<!-- a -- b --><r/>", 8, "cannot hold --"],
  ["<a>".repeat(5000), 3004, "1000 levels"],
])("names the place of an error: %#", async (text, column, reason) => {
  await expect(values(text)).rejects.toMatchObject({
    code: "C03100",
    line: 1,
    column,
    message: expect.stringContaining(reason),
  });
});

test("the deepest file is read and edited", async () => {
  const nested = (value) => `${"<a>".repeat(1001)}${value}${"</a>".repeat(1001)}`;
  expect(await edited(nested("1"), set(Array(1000).fill("a").join("/"), "2"))).toBe(nested("2"));
});

describe("entities", () => {
  const doctype = `<!DOCTYPE r [<!-- ]> --><!ATTLIST r x CDATA "]>"><!ENTITY t "&#38;#60;&u;"><!ENTITY u 'u'><!ENTITY m "<i>x</i>">]>`;
  const text = `${doctype}<r><a>&t;</a><b>&m;</b></r>`;

  test("are expanded, and stay when other keys change", async () => {
    expect(await values(text)).toEqual({ "": "", a: "<u", "b/i": "x" });
    expect(await edited(text, set("b/j", ""))).toBe(text.replace("&m;", "&m;<j/>"));
  });

  test("give keys that cannot be changed", async () => {
    for (const change of [set("b/i", "y"), both(rm("b/i"), set("b/j", ""))]) {
      await expect(edited(text, change)).rejects.toThrow("b/i comes from an entity");
    }
  });

  test("are never read from another file", async () => {
    const scratch = await scratchDatabase({ plugins: [xml] });
    try {
      const [other, dtd] = ["other.txt", "other.dtd"].map((name) => join(scratch.paths.dir, name));
      writeFileSync(other, "other");
      writeFileSync(dtd, '<!ENTITY d "other">');
      const path = await scratch.mount("user:/file", { path: "./a.xml", plugins: ["xml"] });
      writeFileSync(path, `<!DOCTYPE r SYSTEM "${dtd}" [<!ENTITY e SYSTEM "${other}">]><r><a>1&e;&d;2</a></r>`);
      expect((await scratch.kdb.get("user:/file")).lookup(at("a")).value).toBe("12");
      expect(scratch.warnings.map(({ message }) => /&\w;/.exec(message)[0])).toEqual(["&e;", "&d;"]);
      await expect(scratch.kdb.update("user:/file", set("a", "3"))).rejects.toThrow("refers to an entity");
    } finally {
      await scratch.close();
    }
  });

  test.each(["lol", "", "<i/>"])("cannot multiply %j without bound", async (seed) => {
    const levels = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join("");
    await expect(values(`<!DOCTYPE r [<!ENTITY e0 "${seed}">${levels}]><r>&e12;</r>`)).rejects.toThrow(
      "expand to more",
    );
  });

  test("cannot refer to themselves", async () => {
    await expect(values('<!DOCTYPE r [<!ENTITY e "&e;">]><r a="&e;"/>')).rejects.toThrow("refers to itself");
  });
});

describe("a declared encoding", () => {
  test.each([
    ["ISO-8859-1", Buffer.from("é")],
    ["UTF-8", latin1("é")],
    ["KOI8-R", latin1("é")],
    ["ISO-8859-15", latin1("\xa4")],
    ["US-ASCII", latin1("é")],
    ["unheard-of", latin1("é")],
  ])("%s is not misread", async (encoding, bytes) => {
    const content = Buffer.concat([latin1(`${declaring(encoding)}<r>`), bytes, latin1("</r>")]);
    await expect(values(content)).rejects.toMatchObject({
      code: "C03100",
      column: 31,
      message: expect.stringContaining(encoding),
    });
  });

  test.each([
    [Buffer.from(`\ufeff${declaring("UTF-16")}<r>é</r>`, "utf16le"), "é", 0],
    [Buffer.from(`\ufeff${declaring("UTF-8")}<r>é</r>`, "utf16le"), "é", 1],
    [Buffer.from(`\ufeff${declaring("ISO-8859-1")}<r>é</r>`), "é", 1],
    [Buffer.from(`${declaring("utf-16")}<r>e</r>`), "e", 1],
    [latin1(`${declaring("ISO-8859-15")}<r>é</r>`), "é", 0],
    [latin1("<r>é</r>"), "é", 1],
  ])("that leaves no doubt is read, with a warning if it is wrong: %#", async (content, value, warnings) => {
    const file = await memoryFile(xml, content);
    expect([(await file.get()).lookup(file.parent).value, file.warnings.length]).toEqual([value, warnings]);
  });

  test.each([
    ["ISO-8859-1", "e", "&#xE9;&#x20AC;"],
    ["ISO-8859-1", "ü", "é&#x20AC;"],
    ["Shift_JIS", "e", "&#xE9;&#x20AC;"],
  ])("%s is still true after a write over %s", async (encoding, old, spelled) => {
    const file = await memoryFile(xml, latin1(`${declaring(encoding)}<r>${old}</r>`));
    await file.update(set("", "é€"));
    expect(Buffer.from(file.bytes).toString("latin1")).toBe(`${declaring(encoding)}<r>${spelled}</r>`);
  });

  test("refuses a name that it lacks", async () => {
    await expect(edited(`${declaring("US-ASCII")}<r/>`, set("é", ""))).rejects.toThrow("the file's encoding");
  });
});

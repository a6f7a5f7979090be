import { writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import ini from "@elektra/plugin-ini";
import { formatSuite, memoryFile, scratchDatabase, valuesOf } from "@elektra/testing";
import { editedText } from "@elektra/testing/internal";
import { expect, test } from "vitest";

const sample = '; about\n[main]\nName = "café" ; why\nflag\nx=1\nx=2\n\n[other section]\npath = C:\\temp\n';
const suite = formatSuite(ini, {
  sample,
  keys: {
    "main/Name": "café",
    "main/flag": null,
    "main/x": "",
    "main/x/#0": "1",
    "main/x/#1": "2",
    "other section/path": "C:\\temp",
  },
  change: { key: "main/Name", value: "thé", result: sample.replace("café", "thé") },
  add: { keys: { "main/x/#2": "3", "new/a": "b" }, result: `${sample.replace("x=2\n", "x=2\nx=3\n")}\n[new]\na = b\n` },
  broken: { content: "a = 1\n[b\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

const as = (dialect) => ({ config: { dialect } });

test.each([
  [
    "generic",
    "a = #fff\nb = x;y ; c\nc = 1 # c\nd = No #5\ne = ; c",
    { a: "#fff", b: "x;y", c: "1", d: "No #5", e: "" },
  ],
  [
    "generic",
    `a = " ; "\nb = 'x' # c\nc = "x" "y"\nd = "C:\\"\ne = "\\"q\\""`,
    { a: " ; ", b: "x", c: '"x" "y"', d: "C:\\", e: '"q"' },
  ],
  ["generic", "a = x \\\ny\nb = C:\\\nc = x\\\n  y", { a: "x y", b: "C:\\", c: "x y" }],
  ["generic", "a =\n  x>=1\n  y\nb = 1\n  c = 2\nd: e=f", { a: "x>=1\ny", b: "1", c: "2", d: "e=f" }],
  ["generic", "!include x\n[ s ] ; c\nskip ; c\na/b = 1\n[s]\nc = 2", { "s/skip": null, "s/a\\/b": "1", "s/c": "2" }],
  [
    "generic",
    '[a/b]\nk=1\n[/srv]\nk=2\n[r "x/y"]\nk=3\n[*.[ch]]\nk=4',
    { "a/b/k": "1", "\\/srv/k": "2", "r/x\\/y/k": "3", "*.[ch]/k": "4" },
  ],
  [
    "php",
    'a[] = 1\nb = x;c\nc = E_ALL & ~1\nd = "x\n\\"y\\\\" ; c\ne = A ";"',
    { a: "", "a/#0": "1", b: "x", c: "E_ALL & ~1", d: 'x\n"y\\', e: 'A ";"' },
  ],
  ["git", '[s]\na = x" ; "y#c\nb = \\t\\"\\\\ \\\n z\nc', { "s/a": "x ; y", "s/b": '\t"\\  z', "s/c": null }],
  ["systemd", 'A="x" ; y\nB=x\\\n# c\n  y\nC=\\\\\nD=', { A: '"x" ; y', B: "x y", C: "\\\\", D: "" }],
  ["samba", "idmap config * : backend = tdb ; x\nb = x\\\ny", { "idmap config * : backend": "tdb ; x", b: "xy" }],
  ["python", "a =\n  X=1\n# c\n\n  Y=2 # z\n\nb: 'x'", { a: "X=1\n\nY=2 # z", b: "'x'" }],
])("%s reads %j", async (dialect, text, keys) => {
  const file = await memoryFile(ini, text, as(dialect));
  expect(valuesOf(await file.get(), file.parent)).toEqual(keys);
});

test.each([
  ["generic", "", { "s/a": "1", b: "2", "s/t/c": null }, "b = 2\n\n[s]\na = 1\n\n[s/t]\nc\n"],
  ["generic", "", { "": "", s: "", "s/a": "1" }, "[s]\na = 1\n"],
  ["generic", "a = 1 ; c\n", { a: "x ; y" }, 'a = "x ; y" ; c\n'],
  ["generic", "a = ; c\nb =\nc=\n", { a: "1", b: "2", c: "3" }, "a = 1 ; c\nb = 2\nc=3\n"],
  ["generic", "a\nb=1 ; c\n", { a: "1", b: null }, "a=1\nb ; c\n"],
  ["generic", "a = 'x'\nb = 'x'\n", { a: "y", b: "it's" }, "a = 'y'\nb = it's\n"],
  ["generic", "a = x\n   y\n", { a: "1\n2\n3" }, "a = 1\n   2\n   3\n"],
  ["generic", "a=1\nb=2\n", { "a/#1": "3" }, "a=1\na=3\nb=2\n"],
  ["generic", "a=1\nb=2\na=3 ; c\na=4\n", { "a/#1": undefined }, "a=1\nb=2\n; c\na=4\n"],
  ["generic", "a=1\na=2\n", { "a/#0": undefined }, "a=2\n"],
  ["generic", "a=1\na=2\n", { "a/#0": undefined, "a/#1": undefined }, ""],
  ["generic", "[s]\na=1\n[t]\n[s]\na=2\n", { "s/a/#1": "3", "s/b": "4" }, "[s]\na=1\n[t]\n[s]\na=3\nb=4\n"],
  ["generic", '[r "a"]\nk=1\n', { "r/b/k": "2" }, '[r "a"]\nk=1\n\n[r "b"]\nk=2\n'],
  ["php", "a[] = 1\n", { "a/#1": "2" }, "a[] = 1\na[] = 2\n"],
  [
    "php",
    "[Date]\n;x =\n",
    { "Date/a": "E_ALL & ~1", "Date/b": "a=b", "Date/c": "x\ny" },
    '[Date]\na = E_ALL & ~1\nb = "a=b"\nc = "x\ny"\n;x =\n',
  ],
  [
    "git",
    "",
    { "remote/a\\/b/url": "x#y", "core/a": '\\\n"' },
    '[core]\n\ta = \\\\\\n\\"\n\n[remote "a/b"]\n\turl = "x#y"\n',
  ],
  ["systemd", "[S]\nA=x \\\n# c\n y\n", { "S/A": '"z" ; 1' }, '[S]\n# c\nA="z" ; 1\n'],
  ["python", "[s]\na =\n  x\n  y\n", { "s/a": "x\nz", "s/b": "1\n2" }, "[s]\na =\n  x\n  z\nb = 1\n    2\n"],
])("%s edits %j with %j", async (dialect, text, values, result) => {
  expect(await editedText(ini, text, values, as(dialect))).toBe(result);
});

test.each([
  ["generic", "a=1\n", "a", "x\nb=2", "line breaks"],
  ["generic", "a=1\n", "b=c", "1", "has a name"],
  ["generic", "a=1\n", "", "1", "needs a name"],
  ["generic", "a=1\n", "a/#2", "1", "gap"],
  ["generic", "a=1\na=2\n", "a", "1", "both a value"],
  ["generic", "", " s/a", "1", "cannot name"],
  ["generic", "", "s/a", Uint8Array.of(1), "bytes"],
  ["git", "", "a", "1", "needs a section"],
  ["git", "", "s/a_b", "1", "has a name"],
  ["git", "", "a/b/c/d", "1", "cannot name"],
  ["systemd", "", "s/a", " x", "white space"],
  ["samba", "", "s/a", "x\\", "other signs"],
  ["python", "", "s/a", "x\n#y", "other signs"],
])("%s refuses, in %j, %j = %j", async (dialect, text, key, value, reason) => {
  await expect(editedText(ini, text, { [key]: value }, as(dialect))).rejects.toMatchObject({
    key: `user:/file/${key}`.replace(/\/$/, ""),
    message: expect.stringContaining(reason),
  });
});

test("refuses an empty array", async () => {
  const file = await memoryFile(ini, "");
  const empty = new Key(file.parent.child("a"), "", { array: "" });
  await expect(file.update((keys) => keys.append(empty))).rejects.toThrow("empty array");
});

test.each([
  ["generic", "= 1"],
  ["generic", "[]"],
  ["generic", "[a] b = 1"],
  ["git", 'a = "x'],
  ["git", "a = C:\\dir"],
  ["php", 'a = "x\nb = 1'],
  ["systemd", "A=x \\"],
])("%s names the line of the error in %j", async (dialect, text) => {
  const file = await memoryFile(ini, `\n${text}\n`, as(dialect));
  await expect(file.get()).rejects.toMatchObject({ code: "C03100", line: 2 });
});

test("refuses an unknown dialect", async () => {
  await expect(memoryFile(ini, "", as("dos"))).rejects.toThrow("Choose one of generic, git");
});

test.each([
  ["a.ini", '"x"y;z'],
  [".gitconfig", "xy"],
  ["php.ini", '"x"y'],
  ["a.service", '"x"y;z ; c'],
  ["smb.conf", '"x"y;z ; c'],
  ["tox.ini", '"x"y;z ; c'],
])("the name %s tells the dialect", async (name, value) => {
  const scratch = await scratchDatabase({ plugins: [ini] });
  try {
    writeFileSync(await scratch.mount("user:/a", { path: `./${name}`, plugins: ["ini"] }), 'k = "x"y;z ; c\n');
    expect(valuesOf(await scratch.kdb.get("user:/a"), "user:/a")).toEqual({ k: value });
  } finally {
    await scratch.close();
  }
});

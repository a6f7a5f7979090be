import dpkg from "@elektra/plugin-dpkg";
import { formatSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

const edited = async (text, edits, config) => (await memoryFile(dpkg, text, { config })).edit(edits);
const read = async (text, config) => (await memoryFile(dpkg, text, { config })).values();

const sample = `Package: adduser
Status: install ok installed
Maintainer: René <r@example.org>
Conffiles:
 /etc/a 12
 /etc/b 34
Description: add users: quickly
 More.
 .
 Yet more.

Package: zlib1g
Version:  1:1.2

`;
const suite = formatSuite(dpkg, {
  sample,
  keys: {
    adduser: "",
    "adduser/Status": "install ok installed",
    "adduser/Maintainer": "René <r@example.org>",
    "adduser/Conffiles": " /etc/a 12\n /etc/b 34",
    "adduser/Description": "add users: quickly\n More.\n .\n Yet more.",
    zlib1g: "",
    "zlib1g/Version": "1:1.2",
  },
  change: { key: "zlib1g/Version", value: "1:1.3", result: sample.replace("1:1.2", "1:1.3") },
  add: {
    keys: { "adduser/Priority": "extra", bash: "", "bash/Version": "5" },
    result: `${sample.replace("Yet more.\n", "Yet more.\nPriority: extra\n")}Package: bash\nVersion: 5\n\n`,
  },
  broken: { content: "Package: a\nVersion 1\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

const amd64 = "Package: c\nArchitecture: amd64\n\n";
const i386 = "Package: c\nArchitecture: i386\n\n";

test("a package that is there again is named by its architecture, and then by number", async () => {
  expect(
    Object.keys(await read(amd64 + i386 + i386 + i386 + "package: c\n")).filter((path) => !path.includes("/")),
  ).toEqual(["c", "c:2", "c:i386", "c:i386:2", "c:i386:3"]);
});

test("a paragraph without a package is kept, with a warning", async () => {
  const file = await edited("Source: s\n\nPackage: a\n", { "a/X": "1" });
  expect(file.text).toBe("Source: s\n\nPackage: a\nX: 1\n");
  expect(file.warnings[0]).toMatchObject({ code: "C03100", line: 1 });
});

test.each([
  ["a field implies its package", undefined, { "a/X": "1" }, "Package: a\nX: 1\n\n"],
  ["a file without a last blank line stays so", "Package: a\n", { b: "" }, "Package: a\n\nPackage: b\n"],
  ["the last paragraph takes the blank line before it", "Package: a\n\nPackage: b\n", { b: undefined }, "Package: a\n"],
  ["the first one takes that after it", "Package: a\n\nPackage: b\n", { a: undefined }, "Package: b\n"],
  ["all can be replaced", "Package: a\n\nPackage: b\n", { "": undefined, c: "" }, "Package: c\n"],
  ["comments outlast their package", "# a\nPackage: a\nX: 1\n#b\n 2\n\n", { a: undefined }, "# a\n#b\n\n"],
  ["and their field", "Package: a\nX: 1\n#b\n 2\n", { "a/X": "3" }, "Package: a\n#b\nX: 3\n"],
  [
    "a leading space starts a value on its second line",
    "Package: a\nX: 1\n",
    { "a/X": " 2\n 3" },
    "Package: a\nX:\n 2\n 3\n",
  ],
  ["and the value can come back", "Package: a\nX:\n 2\n", { "a/X": "1" }, "Package: a\nX: 1\n"],
  ["an empty field can be filled", "Package: a\nX: \nY:\n", { "a/X": "1", "a/Y": "2" }, "Package: a\nX: 1\nY: 2\n"],
  ["space after a value stays", "Package: a\nX:1 \n", { "a/X": "2" }, "Package: a\nX:2 \n"],
  ["a second architecture can be added", amd64, { "c:i386/Architecture": "i386" }, amd64 + i386],
  ["the first architecture can go alone", amd64 + i386, { c: undefined }, i386],
])("%s", async (_name, before, edits, after) => {
  expect((await edited(before, edits)).text).toBe(after);
});

test.each([
  [{ "a/X": "1\nY: 2" }, "a/X", /not indented/],
  [{ "a/X": "1\n \n 2" }, "a/X", /blank/],
  [{ "a/X Y": "1" }, "a/X Y", /field's name/],
  [{ "a/X/Y": "1" }, "a/X/Y", /field's name/],
  [{ "a/package": "b" }, "a/package", /Move that key/],
  [{ a: "1" }, "a", /stands for a package/],
  [{ "b c": "" }, "b c", /one word/],
  [{ "b:i386": "" }, "b:i386", /would be read as user:\/file\/b\./],
])("refuses %j", async (edits, key, reason) => {
  const message = expect.stringMatching(reason);
  await expect(edited("Package: a\n", edits)).rejects.toMatchObject({
    code: "C03200",
    key: `user:/file/${key}`,
    message,
  });
});

test("a package's key cannot go without its fields", async () => {
  const file = await memoryFile(dpkg, amd64);
  await expect(file.update((keys) => keys.remove("user:/file/c"))).rejects.toThrow("still has fields");
});

test("an indented line that continues nothing is a syntax error", async () => {
  await expect(read("Package: a\n\n x\n")).rejects.toMatchObject({ code: "C03100", line: 3 });
});

test("a dozen entries of one name can be copied to a new file", async () => {
  const text = Array.from({ length: 12 }, (_, at) => `Package: a\nVersion: ${at}\n\n`).join("");
  expect((await edited(undefined, await read(text))).text).toBe(text);
});

import { Key } from "@elektra/core";
import { editEntries, entryName, splitLines } from "@elektra/core/format";
import { defineFormat } from "@elektra/core/plugin";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import { expect, test } from "vitest";

/** The least INI: a section is the first part of a name, and `;` starts a comment. */
const tiny = defineFormat({
  name: "tiny",
  description: "Sections and entries",
  wholeLines: true,
  read(text, context) {
    const entries = [];
    const sections = [];
    for (const { text: line, start, next } of splitLines(text)) {
      const [, section] = /^\[(\w+)\]/.exec(line) ?? [];
      const [all, indent, path, value] = /^( *)([^ ;=]+)=(\w*)/.exec(line) ?? [];
      if (section) sections.push({ name: section, start, next, stays: line.includes(";") });
      if (!all) continue;
      const name = entryName(`${sections.at(-1)?.name ?? ""}/${path}`, start, context);
      context.add(new Key(name, value), start);
      entries.push({ name, start: start + indent.length, end: start + all.length, next, indent, value });
    }
    return { entries, sections };
  },
  write(_keys, context) {
    const sectionOf = ({ name }) => (name.parts.length > 2 ? name.parts[1] : "");
    return editEntries(context, {
      entries: context.document.entries,
      change: ({ end, value }, key) => ({ start: end - value.length, end, text: key.text }),
      add: (key, neighbour) =>
        `${neighbour?.indent ?? ""}${key.name.parts.slice(sectionOf(key) ? 2 : 1).join("/")}=${key.text}`,
      sections: { all: context.document.sections, nameOf: sectionOf, header: (key) => `[${sectionOf(key)}]\n` },
    });
  },
});

const edited = (text, values) => editedText(tiny, text, values);

test.each([
  ["changes the last of two", "a=1\na=2\n", { a: "3" }, "a=1\na=3\n"],
  ["removes both of two", "a=1\nb=2\n a=3 \n", { a: undefined }, "b=2\n"],
  ["leaves a removed entry's comment", " a=1  ; c\n", { a: undefined }, " ; c\n"],
  ["adds after the closest relative", "[s]\n a/x=1\nb=2\n", { "s/a/y": "3" }, "[s]\n a/x=1\n a/y=3\nb=2\n"],
  ["adds before what ends a section", "[s]\na=1\n\n; t\n[t]\n", { "s/b": "2" }, "[s]\na=1\nb=2\n\n; t\n[t]\n"],
  ["adds to an empty section", "[s]\n[t]\n a=1\n", { "s/b": "2" }, "[s]\n b=2\n[t]\n a=1\n"],
  ["adds above the first header's comment", "; all\n\n; s\n[s]\n", { a: "1" }, "; all\na=1\n\n; s\n[s]\n"],
  ["sets new sections apart", "", { a: "1", "s/a": "2", "t/a": "3" }, "a=1\n\n[s]\na=2\n\n[t]\na=3\n"],
  ["does not if the file does not", "[s]\n[t]\n\n", { "u/a": "1" }, "[s]\n[t]\n[u]\na=1\n\n"],
  ["removes an emptied section", "a=1\n\n[s]\nb=2\n\n[t]\n", { "s/b": undefined }, "a=1\n\n[t]\n"],
  ["removes the first sections", "[s]\na=1\n\n[t]\na=1\n\n[u]\n", { "s/a": undefined, "t/a": undefined }, "[u]\n"],
  [
    "keeps a section with a comment",
    "[s] ; c\na=1\n[t]\na=1\n; d\n",
    { "s/a": undefined, "t/a": undefined },
    "[s] ; c\n[t]\n; d\n",
  ],
  ["keeps a section that gains an entry", "[s]\na=1\n", { "s/a": undefined, "s/b": "2" }, "[s]\nb=2\n"],
  ["replaces the only section", "[s]\na=1\n", { "s/a": undefined, "t/b": "2" }, "[t]\nb=2\n"],
])("%s", async (_, text, values, result) => {
  expect(await edited(text, values)).toBe(result);
});

test("refuses bytes by name", async () => {
  await expect(edited("", { a: Uint8Array.of(1) })).rejects.toMatchObject({ code: "C03200", key: "user:/file/a" });
});

test("a path that is no key name is a syntax error at its line", async () => {
  await expect(edited("a=1\nb\\c=2\n", {})).rejects.toMatchObject({ code: "C03100", line: 2 });
});

test("assertLineEdits notices a wrong value and a lost comment", async () => {
  const piece = { text: "a=1 ; c", key: "a", value: "1", comment: "; c" };
  const removal = [[{ key: "a", value: undefined }]];
  expect(await assertLineEdits(tiny, [piece], removal)).toBe("; c\n");
  await expect(assertLineEdits(tiny, [{ ...piece, value: "2" }], removal)).rejects.toThrow("a=1");
  await expect(assertLineEdits(tiny, [{ ...piece, comment: "=1" }], removal)).rejects.toThrow("is missing");
});

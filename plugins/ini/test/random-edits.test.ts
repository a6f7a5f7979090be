import { arrayPart } from "@elektra/core";
import ini from "@elektra/plugin-ini";
import { assertLineEdits, editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const textOf = (signs) => fc.string({ unit: fc.constantFrom(...`aA é🔑#;=:[${signs}`), maxLength: 5 });
const trimmed = (signs) => textOf(signs).map((text) => text.trim());

// For each dialect: values as they may be spelled, comments after them, and the values that it can hold.
test.each([
  ["generic", { '" x"': " x", "x \\\n    y": "x y", "#f": "#f" }, [" ; note", " # note"], textOf('\t"\\')],
  ["php", { '"x\ny"': "x\ny", "'x;'": "x;" }, [";note"], textOf("\t\n'\"\\").filter((text) => !text.includes('"\n'))],
  ["git", { 'x"#"\\n': "x#\n", "x\\\ny": "xy" }, ["#note"], textOf("\t\n'\"\\")],
  ["systemd", { "x ; y": "x ; y", "x\\\n y": "x y" }, [], trimmed("'\"")],
  ["samba", { '"x" #y': '"x" #y' }, [], trimmed("'\"")],
  ["python", { "\n    x\n    y=1": "x\ny=1" }, [], trimmed("'\"\\")],
])("random edits in the dialect %s change nothing else", async (dialect, spelled, notes, text) => {
  const entry = fc.record({
    name: fc.constantFrom("a", "b", "c-d"),
    sign: fc.constantFrom("=", " = ", "   = "),
    value: fc.constantFrom(["1", "1"], ["", ""], [null, null], ...Object.entries(spelled)),
    note: fc.constantFrom("", ...notes),
    after: fc.constantFrom([], [], [""], ["; a=1"], ["", "# b"]),
  });
  const section = fc.record({
    header: fc.constantFrom(["[s]", "s"], ["[t] ; note", "t"], ['[r "é x"]', "r/é x"]),
    indent: fc.constantFrom("", "\t"),
    entries: fc.uniqueArray(entry, { minLength: 1, selector: ({ name }) => name }),
  });
  const edit = fc.record({
    key: fc
      .tuple(fc.constantFrom("s", "t", "r/é x", "u", "u/v"), fc.constantFrom("a", "b", "e"))
      .map((parts) => parts.join("/")),
    value: fc.oneof(text, text, fc.constantFrom(undefined, undefined, null)),
  });
  const sections = fc.uniqueArray(section, { selector: ({ header }) => header[1] });
  const property = fc.asyncProperty(
    sections,
    fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 3 }),
    async (all, edits) => {
      const pieces = all.flatMap(({ header: [text, path], indent, entries }) => [
        { text, isHeader: !text.includes(";") },
        ...entries.flatMap(({ name, sign, value: [raw, value], note, after }) => [
          {
            text: indent + name + (raw === null ? "" : sign + raw) + note,
            key: `${path}/${name}`,
            value,
            comment: note.trim() || undefined,
          },
          ...after.map((text) => ({ text })),
        ]),
      ]);
      await assertLineEdits(ini, pieces, edits, { config: { dialect } });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("random edits of a repeated name touch only the lines of their elements", async () => {
  const fate = fc.constantFrom("keep", "change", "remove");
  const property = fc.asyncProperty(
    fc.array(fate, { minLength: 2, maxLength: 12 }),
    fc.nat(2),
    async (fates, added) => {
      const values = {};
      for (const [index, each] of [...fates, ...Array(added).fill("change")].entries()) {
        if (each !== "keep") values[`a/${arrayPart(index)}`] = each === "change" ? "new" : undefined;
      }
      const line = (each, index) => ({ keep: `a=${index}\n`, change: "a=new\n", remove: "" })[each];
      const before = fates.map((_, index) => `; ${index}\na=${index}\n`).join("");
      const after = fates.map((each, index) => `; ${index}\n${line(each, index)}`).join("") + "a=new\n".repeat(added);
      expect(await editedText(ini, before, values)).toBe(after);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

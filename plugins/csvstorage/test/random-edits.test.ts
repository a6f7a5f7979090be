import { arrayPart, Key } from "@elektra/core";
import csvstorage from "@elektra/plugin-csvstorage";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const COLUMNS = ["z", "a", "m"];
const value = fc.string({ unit: fc.constantFrom(...'a ,;"\n\té'), maxLength: 3 });
const cell = fc.record({ value, isQuoted: fc.boolean() });
const edit = fc.oneof(fc.constantFrom("same", "gone"), fc.record({ column: fc.nat(2), value }));
const row = fc.record({ cells: fc.tuple(cell, cell, cell), blank: fc.constantFrom("", "", "\n"), edit });
const spell = ({ value, isQuoted }) =>
  isQuoted || /[,;"\n\t]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;

test("random edits read as intended, and leave the other rows as they were", async () => {
  const delimiters = fc.constantFrom(",", ";", "\t");
  const property = fc.asyncProperty(fc.array(row), delimiters, fc.option(value), async (rows, delimiter, added) => {
    const lines = rows.map(({ cells }) => `${cells.map(spell).join(delimiter)}\n`);
    const header = `${COLUMNS.join(delimiter)}\n`;
    const original = header + rows.map(({ blank }, at) => blank + lines[at]).join("");
    const options = { config: { header: "colname" } };
    const file = await memoryFile(csvstorage, original, options);
    const rowName = (at) => file.parent.child(arrayPart(at + 1));

    await file.update((keys) => keys.append(new Key(rowName(0).child("extra"), added ?? "")));
    await file.update((keys) => [...keys].map(({ name }) => name.baseName === "extra" && keys.remove(name)));
    if (rows.length === 0) await file.update((keys) => keys.cut(rowName(0)));
    expect(file.text).toBe(original);

    const wanted = rows.map(({ cells }) => cells.map(({ value }) => value));
    await file.update((keys) => {
      for (const [at, { edit }] of rows.entries()) {
        if (edit === "gone") keys.cut(rowName(at));
        else if (edit !== "same")
          keys.lookup(rowName(at).child(COLUMNS[edit.column])).value = wanted[at][edit.column] = edit.value;
      }
      if (added !== null) keys.append(new Key(rowName(rows.length).child("a"), added));
    });
    const result = [
      ...wanted.filter((_, at) => rows[at].edit !== "gone"),
      ...(added === null ? [] : [["", added, ""]]),
    ];
    const keys = await (await memoryFile(csvstorage, file.bytes, options)).get();
    expect(result.map((_, at) => COLUMNS.map((column) => keys.lookup(rowName(at).child(column)).value))).toEqual(
      result,
    );
    expect(keys.size).toBe(4 * (result.length + 1));
    const pattern = rows.map(
      ({ blank, edit }, at) => blank + (edit === "same" ? lines[at] : edit === "gone" ? "" : "[^]+?\n"),
    );
    expect(file.text).toMatch(new RegExp(`^${header}${pattern.join("")}${added === null ? "$" : ""}`));
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

import { Key } from "@elektra/core";
import fstab from "@elektra/plugin-fstab";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const value = fc.string({ unit: fc.constantFrom(..."a #,=\\é\t\n04"), minLength: 1, maxLength: 4 });
const edit = fc.oneof(
  fc.constantFrom("same", "gone"),
  fc.record({ field: fc.constantFrom("device", "type", "options"), value }),
  fc.record({ field: fc.constantFrom("dumpfreq", "passno"), value: fc.constantFrom("0", "2") }),
);
const entry = fc.record({
  above: fc.constantFrom("", "\n", "# note\n", " #a /a x\n"),
  gap: fc.constantFrom(" ", "\t", "    ", " \t"),
  count: fc.integer({ min: 3, max: 6 }),
  tail: fc.constantFrom("", " ", " # why"),
  edit,
});
const FIELDS = ["device", "mpoint", "type", "options", "dumpfreq", "passno"];

test("random edits read as intended, and leave comments and other lines as they were", async () => {
  const property = fc.asyncProperty(fc.array(entry), fc.option(value), async (entries, added) => {
    const rows = entries.map((_, at) => ["dev", `/${at}`, "auto", "defaults", "0", "0"]);
    const lines = entries.map(({ gap, count, tail }, at) => `${rows[at].slice(0, count).join(gap)}${tail}\n`);
    const file = await memoryFile(fstab, entries.map(({ above }, at) => above + lines[at]).join(""));
    await file.update((keys) => {
      for (const [at, { edit }] of entries.entries()) {
        const name = file.parent.child(`/${at}`);
        if (edit === "gone") keys.cut(name);
        else if (edit !== "same")
          keys.lookup(name.child(edit.field)).value = rows[at][FIELDS.indexOf(edit.field)] = edit.value;
      }
      if (added) keys.append(new Key(file.parent.child("/new").child("device"), added));
    });

    const wanted = rows.filter((_, at) => entries[at].edit !== "gone");
    if (added) wanted.push([added, "/new", "auto", "defaults", "0", "0"]);
    const keys = await file.get();
    expect(
      wanted.map((row) => FIELDS.map((field) => keys.lookup(file.parent.child(row[1]).child(field)).value)),
    ).toEqual(wanted);
    expect(keys.size).toBe(7 * wanted.length + (file.text === "" ? 0 : 1));
    const pattern = entries.map(({ above, tail, edit }, at) => {
      if (edit === "gone") return above + (tail.includes("#") ? "# why\n" : "");
      return above + (edit === "same" ? lines[at] : `.+${tail}\n`);
    });
    expect(file.text).toMatch(new RegExp(`^${pattern.join("")}${added ? ".+\n" : ""}$`));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

import { arrayPart, Key } from "@elektra/core";
import line from "@elektra/plugin-line";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const text = fc.string({ unit: fc.constantFrom(..."a #@\t\\é\u2028"), maxLength: 4 });
// A line, its end, and what becomes of it.
const fate = fc.oneof(fc.constantFrom("keep", "keep", "remove"), fc.record({ value: text }));
const row = fc.tuple(text, fc.constantFrom("\n", "\r\n"), fate);

test("random edits give the intended lines, and every old line keeps its end", async () => {
  const property = fc.asyncProperty(fc.array(row), fc.array(text, { maxLength: 2 }), async (rows, added) => {
    const file = await memoryFile(line, rows.map(([value, end]) => value + end).join(""));
    const at = (index) => file.parent.child(arrayPart(index));
    await file.update((keys) => {
      for (const [index, [, , change]] of rows.entries()) {
        if (change === "remove") keys.remove(at(index));
        else if (change !== "keep") keys.lookup(at(index)).value = change.value;
      }
      keys.append(added.map((value, index) => new Key(at(rows.length + index), value)));
    });
    const kept = rows.flatMap(([value, end, change]) => (change === "remove" ? [] : [[change.value ?? value, end]]));
    const start = kept.flat().join("");
    expect(file.text.slice(0, start.length)).toBe(start);
    expect([...(await file.get())].slice(1).map(({ value }) => value)).toEqual([
      ...kept.map(([value]) => value),
      ...added,
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

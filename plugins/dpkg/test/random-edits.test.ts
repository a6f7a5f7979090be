import dpkg from "@elektra/plugin-dpkg";
import { assertLineEdits } from "@elektra/testing/internal";
import fc from "fast-check";
import { test } from "vitest";

const value = fc.constantFrom("", "1", "a: b # c", "é\n more\n .\n\tend", " /etc/a 1\n /etc/b 2");
const label = fc.constantFrom("Version", "Depends", "X-Y");
const field = fc.record({ label, value, gap: fc.constantFrom("", " ", "\t"), comment: fc.boolean() });
const paragraph = fc.record({ fields: fc.array(field, { maxLength: 4 }), blanks: fc.constantFrom(1, 1, 2) });
const fieldEdit = fc.record({ at: fc.nat(), label, value: fc.option(value, { nil: undefined }) });

test("random edits read as intended, and leave comments and other lines as they were", async () => {
  const paragraphs = fc.array(paragraph, { minLength: 1, maxLength: 4 });
  const batches = fc.array(fc.array(fieldEdit, { maxLength: 3 }), { maxLength: 3 });
  const property = fc.asyncProperty(
    paragraphs,
    batches,
    fc.boolean(),
    fc.option(fc.nat()),
    async (all, edits, isOpen, gone) => {
      const pieces = all.flatMap(({ fields, blanks }, at) => [
        { text: `Package: p${at}`, key: `p${at}`, value: "" },
        ...fields.flatMap(({ label, value, gap, comment }) => [
          ...(comment ? [{ text: `# about ${label}` }] : []),
          { text: `${label}:${value.startsWith(" ") ? "\n" : gap}${value}`, key: `p${at}/${label}`, value },
        ]),
        ...Array(isOpen && at === all.length - 1 ? 0 : blanks).fill({ text: "" }),
      ]);
      const steps = edits.map((batch) =>
        batch.map(({ at, label, value }) => ({ key: `p${at % all.length}/${label}`, value })),
      );
      steps.push([{ key: "new", value: "" }]);
      if (gone !== null) {
        steps.push(
          ["", "/Version", "/Depends", "/X-Y"].map((path) => ({
            key: `p${gone % all.length}${path}`,
            value: undefined,
          })),
        );
      }
      await assertLineEdits(dpkg, pieces, steps);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

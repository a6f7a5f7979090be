import { execFileSync } from "node:child_process";
import dotenv from "@elektra/plugin-dotenv";
import { editedText } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

test.each(["", 'Z="x"\n'])("a shell reads the values that were added to %j", async (start) => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(..."n é#;=$~*{}\t\n'\"\\") }), { seed: 1, numRuns: 300 });
  const file = await editedText(dotenv, start, Object.fromEntries(texts.map((text, index) => [`V${index}`, text])));
  const input = `${file}printf '%s\\0' ${texts.map((_, index) => `"$V${index}"`).join(" ")}`;
  expect(execFileSync("sh", { input, encoding: "utf8" }).split("\0").slice(0, -1)).toEqual(texts);
});

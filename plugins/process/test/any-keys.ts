import { Key, KeyName, KeySet } from "@elektra/core";
import fc from "fast-check";
import { expect } from "vitest";

const AWKWARD = [
  "a",
  "Z",
  "/",
  "\\",
  ".",
  "%",
  "#",
  "10",
  "_",
  " ",
  "\n",
  "\r",
  "$end\n",
  "é",
  "😀",
  "\ufeff",
  "\udcff",
];
const textOf = (units) => fc.array(fc.constantFrom(...units), { maxLength: 4 }).map((pieces) => pieces.join(""));
const part = textOf(AWKWARD);
const text = textOf([...AWKWARD, "\0"]);

const anyKey = fc
  .tuple(
    fc.array(part, { minLength: 1, maxLength: 2 }),
    fc.oneof(text, fc.uint8Array(), fc.constantFrom(null, new Uint8Array())),
    fc.array(fc.tuple(part, text), { maxLength: 2 }),
  )
  .map(([parts, value, meta]) => {
    const entries = meta.map(([name, entry]) => [KeyName.of("meta", ["m", name]).toString(), entry]);
    return new Key(KeyName.of("user", ["a", ...parts]), value, entries);
  });

const plain = (keys) => Array.from(keys, (key) => [key.name.toString(), key.value, key.metaEntries()]);

/** Whatever is set below user:/a is read again as it was, and satisfies `check`. */
export async function assertEchoes({ kdb }, check = () => {}) {
  const property = fc.asyncProperty(fc.array(anyKey, { maxLength: 12 }), async (wanted) => {
    await kdb.update("user:/a", (keys) => {
      keys.cut("user:/a");
      keys.append(wanted.map((key) => key.dup()));
    });
    const found = await kdb.get("user:/a");
    await check(found);
    expect(plain(found)).toEqual(plain(new KeySet(wanted)));
  });
  await fc.assert(property, { seed: 6, numRuns: 25 });
}

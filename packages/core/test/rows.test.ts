import { Key, KeyName } from "@elektra/core";
import { decodeKey, decodeValue, encodeKey, encodeName } from "@elektra/core/backend";
import fc from "fast-check";
import { expect, test } from "vitest";

test("any key becomes text without NUL or stray surrogates, and comes back the same", () => {
  const parent = KeyName.parse("system:/app");
  const text = fc.string({ unit: fc.constantFrom(...'a"/\\%#.=🔑', "\0", "\udce9", "\ud83d", "__proto__") });
  const part = text.map((name) => name.replaceAll("\0", ""));
  const value = fc.oneof(text, fc.uint8Array(), fc.constant(null));
  const meta = fc.array(fc.tuple(fc.constantFrom("a", "b/c", "__proto__", "\udce9"), text));
  const property = fc.property(fc.array(part, { maxLength: 3 }), value, meta, (parts, content, entries) => {
    const key = new Key(KeyName.of("system", ["app", ...parts]), content, entries);
    const name = encodeName(key.name, parent);
    const row = encodeKey(key);
    expect(`${name} ${row.value}`).not.toMatch(/[\0\p{Surrogate}]/u);
    expect(decodeKey(name, JSON.parse(JSON.stringify(row)), parent)).toEqual(key);
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

test.each(["not Base64!", "QQ", "QR==", " QQ=="])(
  "%j, which another program has put in place of bytes, is text",
  (value) => {
    expect(decodeValue({ value, encoding: "base64" })).toBe(value);
  },
);

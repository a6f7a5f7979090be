import { Key, KeyName } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import quickdump from "@elektra/plugin-quickdump";
import { formatSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const file = (body) => Buffer.from(`EKDB\0\0\0\x03${body}`, "latin1");
const A = "\x03as\x07onem\x09type\x09char\0";
const C = "\x07c/ds\x0bcaf\xc3\xa9\0";
const NULL = "\x03bb\x01m\x0dbinary\x01\0";

const suite = formatSuite(quickdump, {
  sample: file(A + C),
  keys: { a: "one", "c/d": "café" },
  change: { key: "c/d", value: "x", result: file(`${A}\x07c/ds\x03x\0`) },
  add: { keys: { b: null }, result: file(A + NULL + C) },
  broken: { content: file("\x03ax"), line: 1 },
});
for (const { name, run } of suite) test(name, run);

const set = (path, value, meta) => (keys) => keys.append(new Key(`user:/file/${path}`, value, meta));
const expectBody = (written, body) => expect(Buffer.from(written.bytes).equals(file(body))).toBe(true);

test.each([
  [127, "\xff"],
  [128, "\x02\x02"],
  [16383, "\xfe\xff"],
  [16384, "\x04\0\x02"],
  [2097152, "\x08\0\0\x02"],
])("the size %i is written as %j", async (size, bytes) => {
  const written = await memoryFile(quickdump);
  await written.update(set("a", "x".repeat(size)));
  expectBody(written, `\x03as${bytes}${"x".repeat(size)}\0`);
});

test("bytes are marked as libelektra marks them, in the order of the metadata", async () => {
  const written = await memoryFile(quickdump);
  await written.update((keys) => set("b", null, { binary: "" })(set("a", Uint8Array.of(0), { a: "", z: "" })(keys)));
  expectBody(written, `\x03ab\x03\0m\x03a\x01m\x0dbinary\x01m\x03z\x01\0${NULL}`);
});

test("unsorted entries and sizes that are wider than needed stay", async () => {
  const wide = "\x03zs\0\x01\0\0\0\0\0\0\0v\0";
  const kept = await memoryFile(quickdump, file(wide + C + A));
  expect((await kept.get()).lookup("user:/file/z").value).toBe("v");
  await kept.update((keys) => keys.remove("user:/file/c/d"));
  expectBody(kept, wide + A);
});

test("copied metadata stays a copy until its source changes", async () => {
  const copy = "\x03bs\x01c\x03a\x09type\0";
  const shared = await memoryFile(quickdump, file(A + copy));
  await shared.update(set("c/d", "café"));
  expectBody(shared, A + copy + C);
  await shared.update((keys) => keys.remove("user:/file/a"));
  expectBody(shared, `\x03bs\x01m\x09type\x09char\0${C}`);
});

test("a string that is not UTF-8 reads as in a dump, and keeps its bytes when its key changes", async () => {
  const text = "\xfc\xc3\xa9\xef\xbf\xbd\xf0\x9f\x92\x80\xe2\x82";
  const latin1 = await memoryFile(quickdump, file(`\x03\xe4s\x19${text}\0`));
  const same = await memoryFile(dump, Buffer.from(`kdbOpen 2\n$key string 1 12\n\xe4\n${text}\n`, "latin1"));
  expect([...(await latin1.get())]).toEqual([...(await same.get())]);
  await latin1.update((keys) => keys.at(0).setMeta("m", "v"));
  expectBody(latin1, `\x03\xe4s\x19${text}m\x03m\x03v\0`);
});

test("after any edits, the keys read back and the file is what a new one would be", async () => {
  const part = fc.string({ unit: "binary", maxLength: 3 }).filter((text) => !text.includes("\0"));
  const value = fc.oneof(fc.string({ unit: "binary" }), fc.uint8Array(), fc.constant(null));
  const meta = fc.array(fc.tuple(fc.constantFrom("a", "comment/#10", "é"), fc.string({ unit: "binary" })));
  const keys = fc.array(fc.tuple(fc.array(part, { maxLength: 2 }), value, meta), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(keys, keys, async (...rounds) => {
    const edited = await memoryFile(quickdump);
    let intended;
    for (const round of rounds) {
      await edited.update((all) => {
        for (const { name } of [...all].filter((_, at) => at % 2 === 1)) all.remove(name);
        all.append(round.map(([parts, ...rest]) => new Key(KeyName.of("user", ["file", ...parts]), ...rest)));
        intended = [...all];
      });
    }
    expect([...(await (await memoryFile(quickdump, edited.bytes)).get())]).toEqual(intended);
    const fresh = await memoryFile(quickdump);
    await fresh.update((all) => all.append(intended));
    expect(edited.bytes).toEqual(fresh.bytes);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  [Buffer.from("kdbOpen 2\n"), /another format/],
  [Buffer.from("EKDB\0\0\0\x02"), /version 2/],
  [file("\x03as\0\xff\xff\xff\xff\xff\xff\xff\xff"), /ends within a key/],
  [file("\x03as\x01x"), /Expected m, c or the end of the key, at byte 12/],
  [file("\x09../xs\x01\0"), /outside of user:\/file/],
  [file("\x05\\xs\x01\0"), /not a valid key name/],
  [file("\x03as\x01c\x03z\x03m\0"), /No earlier key/],
])("refuses damaged file %#", async (bytes, reason) => {
  await expect((await memoryFile(quickdump, bytes)).get()).rejects.toMatchObject({
    code: "C03100",
    file: "file",
    message: expect.stringMatching(reason),
  });
});

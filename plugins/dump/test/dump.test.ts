import { Key, KeyName } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import { formatSuite, memoryFile, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const file = (body) => `kdbOpen 2\n${body}$end\n`;
const bytes = (text) => Buffer.from(text, "latin1");
const A = "$key string 1 3\na\none\n$meta 4 4\ntype\nchar\n";
const C = "$key string 3 5\nc/d\ncaf\xc3\xa9\n";

const suite = formatSuite(dump, {
  sample: bytes(file(A + C)),
  keys: { a: "one", "c/d": "café" },
  change: { key: "c/d", value: "x", result: bytes(file(`${A}$key string 3 1\nc/d\nx\n`)) },
  add: { keys: { b: null }, result: bytes(file(`${A}$key binary 1 0\nb\n\n$meta 6 0\nbinary\n\n${C}`)) },
  broken: { content: file("$key string 1 2\na\nlonger\n"), line: 4 },
});
for (const { name, run } of suite) test(name, run);

const set = (path, value) => (keys) => keys.append(new Key(`user:/file/${path}`, value));

test("any keys read back as they were written", async () => {
  const part = fc.string({ unit: "binary", maxLength: 4 }).filter((text) => !text.includes("\0"));
  const value = fc.oneof(fc.string({ unit: "binary" }), fc.uint8Array(), fc.constantFrom(null, "$end\n"));
  const meta = fc.array(fc.tuple(fc.constantFrom("a", "comment/#10", "z", "é"), fc.string({ unit: "binary" })));
  const key = fc.tuple(fc.array(part, { maxLength: 3 }), value, meta);
  const property = fc.asyncProperty(fc.array(key), fc.array(key), async (...rounds) => {
    const written = await memoryFile(dump);
    let intended;
    for (const round of rounds) {
      await written.update((keys) => {
        for (const [at, { name }] of [...keys].entries()) if (at % 3 === 0) keys.remove(name);
        for (const [parts, ...rest] of round) keys.append(new Key(KeyName.of("user", ["file", ...parts]), ...rest));
        intended = [...keys];
      });
    }
    expect([...(await (await memoryFile(dump, written.bytes)).get())]).toEqual(intended);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("reads version 1, and writes it back as version 2", async () => {
  const old = await memoryFile(
    dump,
    "kdbOpen 1\nksNew 3\nkeyNew 12 2\nuser/file/a\x001\0\nkeyMeta 2 2\nm\0v\0\nkeyEnd\n" +
      "keyNew 12 1\nuser/file/b\0\0\nkeyCopyMeta 12 2\nuser/file/a\0m\0\nkeyEnd\n" +
      "keyNew 13 2\nuser:/file/c\0\x01\0\nkeyMeta 7 1\nbinary\0\0\nkeyEnd\nksEnd\n",
  );
  const keys = await old.get();
  expect(valuesOf(keys, old.parent)).toEqual({ a: "1", b: "", c: Uint8Array.of(1, 0) });
  expect(keys.lookup("user:/file/b").metaEntries()).toEqual([["m", "v"]]);
  await old.update((read) => read.remove("user:/file/c"));
  expect(old.text).toBe(file("$key string 1 1\na\n1\n$meta 1 1\nm\nv\n$key string 1 0\nb\n\n$meta 1 1\nm\nv\n"));
});

test("copied metadata stays a copy until its source changes", async () => {
  const copy = "$key string 1 0\nb\n\n$copymeta 1 4\na\ntype\n";
  const shared = await memoryFile(dump, file(A + copy));
  await shared.update(set("z", ""));
  expect(shared.text).toContain(copy);
  await shared.update((keys) => keys.remove("user:/file/a"));
  expect((await shared.get()).lookup("user:/file/b").getMeta("type")).toBe("char");
});

test("a string that is not UTF-8 keeps its bytes, also when its key changes", async () => {
  const latin1 = await memoryFile(dump, bytes(file("$key string 2 4\n\xe4a\n\xfc\xc3\xa9\xff\n")));
  await latin1.update((keys) => keys.at(0).setMeta("m", "v"));
  expect(Buffer.from(latin1.bytes)).toEqual(bytes(file("$key string 2 4\n\xe4a\n\xfc\xc3\xa9\xff\n$meta 1 1\nm\nv\n")));
});

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["no $end", (text) => text.replace("$end\n", "")],
])("reads and keeps a file with %s", async (_name, save) => {
  const saved = await memoryFile(dump, save(file(A)));
  await saved.update(set("b", "two\nlines"));
  expect(saved.text).toBe(save(file(`${A}$key string 1 9\nb\ntwo\nlines\n`)));
});

test.each([
  ["kdbOpen 3\n", /version 3/],
  ["{}", /another format/],
  [file("$key string 4 0\n../x\n\n"), /outside of user:\/file/],
  [file("$key string 2 0\n\\x\n\n"), /not a valid key name/],
  [file("$key string 1 99999999999\na\n\n"), /ends within/],
  [file("$key string 1 0\na\n\n$copymeta 1 1\nz\nm\n"), /No earlier key/],
])("refuses %j", async (text, reason) => {
  await expect((await memoryFile(dump, text)).get()).rejects.toMatchObject({
    code: "C03100",
    message: expect.stringMatching(reason),
  });
});

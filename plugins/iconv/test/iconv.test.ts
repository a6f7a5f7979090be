import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import iconv from "@elektra/plugin-iconv";
import ini from "@elektra/plugin-ini";
import { filterSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

const suite = filterSuite(iconv, { config: { to: "ISO-8859-15" }, decoded: { a: "5 €" }, encoded: { a: "5 \udca4" } });
for (const { name, run } of suite) test(name, run);

const bytes = (text) => Buffer.from(text, "latin1");
const open = (to, content, format = ini) =>
  memoryFile(format, content === undefined ? undefined : bytes(content), { plugins: [iconv], config: { to } });
const storedIn = (file) => Buffer.from(file.bytes).toString("latin1");

test.each([
  ["ISO-8859-1", "\xc3\xa4", "Ã¤"],
  ["ISO-8859-15", "\xa4", "€"],
  ["KOI8-R", "\xd0\xd2\xc9\xd7\xc5\xd4", "привет"],
  ["Shift_JIS", "\x95\x5c", "表"],
  ["GB18030", "\x94\x39\xfc\x36", "😀"],
  ["UTF-8", "\xef\xbf\xbd", "\ufffd"],
])("%s holds %j for %s in names, values and comments", async (to, stored, text) => {
  const file = await open(to, `# ${stored}\r\n${stored} = ${stored}\r\n`);
  expect(await file.values()).toEqual({ [text]: text });
  expect(storedIn(await file.edit({ [text]: `${text}!` }))).toBe(`# ${stored}\r\n${stored} = ${stored}!\r\n`);
  expect(storedIn(await (await open(to, "a = 1\n")).edit({ a: text }))).toBe(`a = ${stored}\n`);
  expect(file.warnings).toEqual([]);
});

test.each([
  ["UTF-16", "\xfe\xff\0a\0=\x001", "\xfe\xff\0a\0=\x20\xac"],
  ["UTF-16LE", "a\0=\x001\0", "a\0=\0\xac\x20"],
  ["UTF-32", "\xff\xfe\0\0a\0\0\0=\0\0\x001\0\0\0", "\xff\xfe\0\0a\0\0\0=\0\0\0\xac\x20\0\0"],
  ["UTF-16", undefined, "\xff\xfea\0 \0=\0 \0\xac\x20\n\0"],
])("%s keeps the byte order and mark of %j", async (to, before, after) => {
  expect(storedIn(await (await open(to, before)).edit({ a: "€" }))).toBe(after);
});

test("an untouched line keeps the rarer of two codes for one character", async () => {
  const text = "# \x87\x90\n# \x81\xe0\na = 1\n";
  expect(storedIn(await (await open("CP932", text)).edit({ a: "2" }))).toBe(text.replace("a = 1", "a = 2"));
});

test.each([
  ["ASCII", "a = 1\nb = \xe4\n", 2, 5],
  ["windows-1252", "a = \x81\n", 1, 5],
  ["Shift_JIS", "a = 1\r\nb = \x95", 2, 5],
  ["UTF-8", "a = \xef\xbf\xbd\nb = \xe4\n", 2, 5],
  ["UTF-16LE", "a\0=\0\n\0b", 2, 1],
  ["UTF-16LE", "a\0=\0\0\xd8\n\0", 1, 3],
  ["ISO-8859-1", "\xef\xbb\xbfa = 1\n", 1, 1],
])("in %s, %j is an error at its place", async (to, content, line, column) => {
  await expect((await open(to, content)).get()).rejects.toMatchObject({
    code: "C03100",
    module: "iconv",
    line,
    column,
  });
});

test.each([
  [ini, { a: "5 €" }, 'user:/file/a holds "€", which ISO-8859-1 lacks'],
  [ini, { "€": "1" }, 'user:/file/€ holds "€"'],
  [ini, { a: "\ufffd" }, "user:/file/a holds"],
  [dump, { a: "😀" }, 'user:/file/a holds "😀"'],
])("a character that the encoding lacks is refused by name %#", async (format, values, message) => {
  const file = await open("ISO-8859-1", undefined, format);
  await expect(file.edit(values)).rejects.toThrow(message);
  expect(file.bytes).toBeUndefined();
});

test("a secret's character is not shown", async () => {
  const file = await open("ASCII", undefined, dump);
  const failure = file.update((keys) => keys.append(new Key("user:/file/a", "ä", { secret: "1" })));
  await expect(failure).rejects.toThrow("user:/file/a holds a character that ASCII lacks");
});

test("an invalid byte in a dump names its key", async () => {
  const file = await open("ASCII", "kdbOpen 2\n$key string 1 1\na\n\xe4\n$end\n", dump);
  await expect(file.get()).rejects.toThrow("user:/file/a is not valid ASCII");
});

test.each(["klingon", "base64", "ASCII//TRANSLIT"])("a mount with to=%s is refused", async (to) => {
  await expect(open(to, "")).rejects.toThrow("iconv knows no encoding");
});

test("a value reads back, or is refused", async () => {
  const value = fc.string({ unit: fc.constantFrom(..."aä€я表¥‾😀?"), maxLength: 3 });
  const encoding = fc.constantFrom("ISO-8859-2", "Shift_JIS", "EUC-JP", "Big5", "UTF-16BE");
  const property = fc.asyncProperty(encoding, value, async (to, a) => {
    const file = await open(to, undefined);
    await file.edit({ a }).then(
      async () => expect(await (await open(to, storedIn(file))).values()).toEqual({ a }),
      (error) => expect(error.message).toContain(`${to} lacks`),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

async function mounted(content, asLibelektra) {
  const scratch = await scratchDatabase({ plugins: [iconv] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/app", { path: "./a.ini", plugins: ["iconv"], config: { to: "ISO-8859-15" } });
  writeFileSync(path, bytes(content));
  const positions = "system:/elektra/mountpoints/user:\\/app/definition/positions";
  if (asLibelektra)
    await scratch.kdb.update(positions, (keys) =>
      ["get/prestorage", "set/poststorage"].map((at) => keys.cut(`${positions}/${at}`)),
    );
  return { kdb: await scratch.open(), text: () => readFileSync(path, "latin1") };
}

test.each([false, true])("one key set can be stored twice (libelektra's mount table: %s)", async (asLibelektra) => {
  const { kdb, text } = await mounted("a = \xa4\nb = 1\n", asLibelektra);
  const keys = await kdb.get("user:/app");
  expect(keys.lookup("user:/app/a").value).toBe("€");
  for (const name of "ba") await kdb.set(keys.append(new Key(`user:/app/${name}`, "œ")), "user:/app");
  expect(text()).toBe("a = \xbd\nb = \xbd\n");
});

test("with libelektra's mount table, a file of ASCII does not turn into UTF-8", async () => {
  const { kdb, text } = await mounted("a = 1\n", true);
  const failure = kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/a", "€")));
  await expect(failure).rejects.toThrow("Mount it again");
  expect(text()).toBe("a = 1\n");
});

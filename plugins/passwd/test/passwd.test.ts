import passwd from "@elektra/plugin-passwd";
import { formatSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

const edited = async (text, edits, config) => (await memoryFile(passwd, text, { config })).edit(edits);
const read = async (text, config) => (await memoryFile(passwd, text, { config })).values();

const byName = { index: "name" };
const root = "root:x:0:0:root:/root:/bin/sh\n";
const sample = `# local\n${root}\n  zoe:x:1000:100:Zoé,,,:/home/zoe:\n+@staff\n+::::::\n`;
const fields = (name, ...values) =>
  Object.fromEntries([
    [name, null],
    ...["passwd", "uid", "gid", "gecos", "home", "shell"].map((field, at) => [`${name}/${field}`, values[at]]),
  ]);
const suite = formatSuite(passwd, {
  config: byName,
  sample,
  keys: {
    ...fields("root", "x", "0", "0", "root", "/root", "/bin/sh"),
    ...fields("zoe", "x", "1000", "100", "Zoé,,,", "/home/zoe", ""),
  },
  change: { key: "root/gecos", value: "Charlie &", result: sample.replace(":root:", ":Charlie &:") },
  add: {
    keys: fields("al", "x", "7", "8", "", "/", "/bin/false"),
    result: sample.replace("+@", "al:x:7:8::/:/bin/false\n+@"),
  },
  broken: { content: `${root}bob:x:one:1:::\n`, line: 2 },
});
for (const { name, run } of suite) test(name, run);

const toor = "toor:*:0:0:::\n";

test("accounts are named by uid, and a second one of a uid is there too", async () => {
  const keys = await read(root + toor);
  expect(keys).toMatchObject({ "0": null, "0/name": "root", "0:2/name": "toor" });
  expect(keys).not.toHaveProperty("0/uid");
});

test.each([
  [
    "a new account is locked unless it is given a password",
    undefined,
    { "7/name": "al", "7/gid": "8" },
    "al:*:7:8:::\n",
  ],
  ["a removed password locks the account", root, { "0/passwd": undefined }, root.replace(":x:", ":*:")],
  ["a removed account leaves the comments and its twin", `# r\n${root}${toor}`, { "0": undefined }, `# r\n${toor}`],
  ["the second account of a uid can be changed", root + toor, { "0:2/shell": "/s" }, `${root}toor:*:0:0:::/s\n`],
  ["a second account of a uid can be added", root, { "0:2/name": "toor", "0:2/gid": "0" }, root + toor],
  ["numbers keep their spelling", "a:x:007:-2:::\n", { "007/home": "/" }, "a:x:007:-2::/:\n"],
])("%s", async (_name, before, edits, after) => {
  expect((await edited(before, edits)).text).toBe(after);
});

test.each([
  [{ "root/shell": "a:b" }, "root/shell", /colon/],
  [{ "root/gecos": "a\nb:x:0:0:::" }, "root/gecos", /line break/],
  [{ "root/uid": "" }, "root/uid", /whole number/],
  [{ "root/uid": undefined }, "root/uid", /is missing/],
  [{ "al/uid": "7" }, "al/gid", /is missing/],
  [{ "+al/uid": "7", "+al/gid": "7" }, "+al", /user's name/],
  [{ "al:2/uid": "7", "al:2/gid": "7" }, "al:2", /would be read as user:\/file\/al\./],
  [{ "root/name": "r" }, "root/name", /not a field/],
  [{ "root/shell/x": "r" }, "root/shell/x", /not a field/],
  [{ root: "x" }, "root", /cannot have a value/],
])("refuses %j", async (edits, key, reason) => {
  const message = expect.stringMatching(reason);
  await expect(edited(root, edits, byName)).rejects.toMatchObject({
    code: "C03200",
    key: `user:/file/${key}`,
    message,
  });
});

test("an account's key cannot go without its fields", async () => {
  const file = await memoryFile(passwd, root);
  await expect(file.update((keys) => keys.remove("user:/file/0"))).rejects.toThrow("still has fields");
});

test.each(["a:x:1:1::\n", "a:x:1:1::::\n", ":x:1:1:::\n"])("%j is a syntax error", async (text) => {
  await expect(read(text)).rejects.toMatchObject({ code: "C03100", line: 1, column: 1 });
});

test("an unknown index is refused at the mount", async () => {
  await expect(read(root, { index: "gid" })).rejects.toThrow("must be uid or name");
});

test("a dozen entries of one name can be copied to a new file", async () => {
  const text = Array.from({ length: 12 }, (_, at) => `u${at}:x:0:0:::\n`).join("");
  expect((await edited(undefined, await read(text))).text).toBe(text);
});

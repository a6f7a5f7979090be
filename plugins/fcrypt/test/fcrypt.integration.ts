import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import { definePlugin, isSecret } from "@elektra/core/plugin";
import fcrypt from "@elektra/plugin-fcrypt";
import { expect, test } from "vitest";
import { database, keyring, ownKeyring } from "../../crypto/test/keyring.js";
import { APP, mounted } from "../../crypto/test/value-tests.js";

const { key, gpg, generate } = ownKeyring();
const colleague = generate("Colleague");
const stranger = keyring();
const strangersKey = stranger.generate("Stranger <stranger@example.org>");

const ENCRYPT = { "encrypt/key": key };
const SIGN = { "sign/key": key };
const BINARY = { "fcrypt/textmode": "0" };
const TEXT = "# ours\npassword = hunter2\n";
const mount = (config, content, format = "ini") => mounted(fcrypt, config, { format, content });
const plainOf = (file) => gpg(["--decrypt"], readFileSync(file.path)).toString("latin1");
const encrypted = (text, ...args) => gpg([...args, "--encrypt", "--recipient", key], text);

test.each([
  [ENCRYPT, /^-----BEGIN PGP MESSAGE/],
  [{ ...ENCRYPT, ...SIGN }, /^-----BEGIN PGP MESSAGE/],
  [{ ...ENCRYPT, ...BINARY }, /^[\x80-\xff]/],
  [SIGN, /^-----BEGIN PGP SIGNED MESSAGE[^]*hunter2/],
  [{ ...SIGN, ...BINARY }, /^[\x80-\xff]/],
  [{ "sign/key/#0": key, "sign/key/#1": "Colleague" }, /^-----BEGIN PGP SIGNED MESSAGE/],
])("with %j, a file is made, changed and read", async (config, pattern) => {
  const file = await mount(config);
  await file.put("password", "hunter2");
  await file.put("user", "ada");
  expect(file.text()).toMatch(pattern);
  expect(plainOf(file)).toMatch(/^password ?= ?hunter2\nuser ?= ?ada\n$/);
  expect(await file.values()).toEqual({ password: "hunter2", user: "ada" });
  expect([...(await file.get())].map(isSecret)).toEqual([true, true]);
});

test.each([
  ["libelektra-encrypted.asc", { ...ENCRYPT, ...SIGN }],
  ["libelektra-signed.asc", SIGN],
])("it reads %s", async (name, config) => {
  const file = await mount(config, readFileSync(`${import.meta.dirname}/fixtures/${name}`), "mini");
  expect(await file.values()).toEqual({ password: "hunter2" });
});

test.each(["a = 1 \t\n", "a = 1", "a = 1\r\n", `a = 1\n# ${"x".repeat(30_000)}\n`, "a = 1\n# \xe4\n"])(
  "signing keeps every byte of text %#",
  async (text) => {
    const file = await mount(SIGN, gpg(["--sign", "--local-user", key], Buffer.from(text, "latin1")));
    await file.put("a", "2");
    expect(plainOf(file)).toBe(text.replace("1", "2"));
  },
);

test("plain text that stays the same is not encrypted anew", async () => {
  const file = await mount(ENCRYPT, encrypted('{"a": true}', "--armor"), "json");
  const before = file.text();
  await file.update((keys) => (keys.lookup(`${APP}/a`).value = "true"));
  expect(file.text()).toBe(before);
});

test("one key set can be stored twice, and a stale one is a conflict", async () => {
  const file = await mount(ENCRYPT, encrypted(TEXT));
  const [keys, stale] = [await file.kdb.get(APP), await file.kdb.get(APP)];
  for (const value of ["one", "two"]) await file.kdb.set(keys.append(new Key(`${APP}/password`, value)), APP);
  await expect(file.kdb.set(stale.append(new Key(`${APP}/b`)), APP)).rejects.toMatchObject({ code: "C02000" });
  expect(plainOf(file)).toBe(TEXT.replace("hunter2", "two"));
  expect((await file.kdb.get(APP)).lookup(`${APP}/password`).origin).toMatchObject({ file: file.path, line: 2 });
});

test("an empty file has no keys, and a file without keys can be filled again", async () => {
  const file = await mount(ENCRYPT, "");
  await file.put("a", "1");
  await file.update((keys) => keys.cut(APP));
  expect(await file.values()).toEqual({});
  await file.put("b", "2");
  expect(await file.values()).toEqual({ b: "2" });
});

test("what is staged is encrypted, even with sync listed first, and a rollback leaves no file", async () => {
  let staged;
  const witness = definePlugin({
    name: "witness",
    description: "Looks at the folder just before the commit",
    placements: ["precommit"],
    commit(_keys, { paths }) {
      staged = readdirSync(paths.dir, { withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ name }) => readFileSync(`${paths.dir}/${name}`, "latin1"));
      throw new Error("stop");
    },
  });
  const scratch = await database([fcrypt, witness]);
  const path = await scratch.mount(APP, { path: "./a.ini", plugins: ["sync", "fcrypt", "witness"], config: ENCRYPT });
  await expect(scratch.kdb.update(APP, (keys) => keys.append(new Key(`${APP}/a`, "hunter2")))).rejects.toThrow("stop");
  expect(staged.join()).toContain("BEGIN PGP MESSAGE");
  expect(staged.join()).not.toContain("hunter2");
  expect(existsSync(path)).toBe(false);
});

test("iconv converts what is inside", async () => {
  const content = encrypted(Buffer.from("a = \xa4\n", "latin1"));
  const file = await mounted(fcrypt, { ...ENCRYPT, to: "ISO-8859-15" }, { format: "ini", content, filters: ["iconv"] });
  expect(await file.values()).toEqual({ a: "€" });
  await file.put("a", "œ");
  expect(plainOf(file)).toBe("a = \xbd\n");
});

const flipped = (bytes) => bytes.with(-5, bytes.at(-5) ^ 1);
const clearSigned = (signer) => gpg(["--clearsign", "--local-user", signer], TEXT).toString();

test.each([
  ["altered", ENCRYPT, () => flipped(encrypted(TEXT)), "damaged or was altered"],
  ["cut off", ENCRYPT, () => encrypted(TEXT).subarray(0, 80), "damaged or was altered"],
  ["without integrity protection", ENCRYPT, () => encrypted(TEXT, "--rfc2440", "--cipher-algo", "AES"), "damaged"],
  ["two messages", ENCRYPT, () => Buffer.concat([encrypted(TEXT), encrypted(TEXT)]), "damaged"],
  ["for another key", ENCRYPT, () => stranger.gpg(["-e", "-r", strangersKey], TEXT), "without the secret key"],
  ["not encrypted", ENCRYPT, () => gpg(["--store"], TEXT), "is not encrypted"],
  ["not signed", { ...ENCRYPT, ...SIGN }, () => encrypted(TEXT), "is not signed"],
  ["altered after signing", SIGN, () => clearSigned(key).replace("hunter2", "hunter3"), "altered after it was signed"],
  ["extended after signing", SIGN, () => `${clearSigned(key)}admin = 1\n`, "text outside"],
  ["signed by a key that is not listed", SIGN, () => clearSigned(colleague), `signed by ${colleague}, which is not`],
  ["signed by an unknown key", SIGN, () => stranger.gpg(["--clearsign"], TEXT), "which gpg does not have"],
])("a file that is %s is refused, and stays", async (_name, config, content, message) => {
  await (await mount(config, content())).expectRefusal(message);
});

test("a signer who is not trusted counts only if named by fingerprint", async () => {
  const reader = stranger;
  reader.gpg(["--import"], gpg(["--export", colleague]));
  reader.use();
  const content = clearSigned(colleague);
  await (await mount({ "sign/key": "Colleague" }, content)).expectRefusal("is not trusted");
  const sealed = gpg(["--sign", "-u", colleague, "-e", "--recipient-file", exported(reader)], TEXT);
  await (await mount({ "encrypt/key": strangersKey }, sealed)).expectRefusal("is not trusted");
  const pinned = await mount({ "sign/key": colleague }, content);
  expect(await pinned.values()).toEqual({ password: "hunter2" });
  await expect(pinned.put("a", "1")).rejects.toThrow(`no usable secret key for ${colleague}`);
});

function exported({ home, gpg }) {
  writeFileSync(`${home}/public.gpg`, gpg(["--export", strangersKey]));
  return `${home}/public.gpg`;
}

test("a signature by a key that has expired is refused, although gpg exits with 0", async () => {
  const then = ["--faked-system-time", "20200101T000000!"];
  gpg([...then, "--passphrase", "", "--quick-generate-key", "Former", "ed25519", "sign", "1d"]);
  const content = gpg([...then, "--clearsign", "--local-user", "Former"], TEXT);
  await (await mount({ "sign/key": "Former" }, content)).expectRefusal("which has expired");
});

test("a write that drops a signature says so", async () => {
  const file = await mount(ENCRYPT, encrypted(TEXT, "--sign"));
  await file.put("a", "1");
  expect(file.warnings).toMatchObject([{ message: expect.stringContaining("loses its signature") }]);
});

test("a key that gpg does not have is refused when mounting", async () => {
  await expect(mount({ "sign/key": strangersKey })).rejects.toThrow(`needs the key ${strangersKey}`);
});

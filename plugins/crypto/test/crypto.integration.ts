import { readFileSync } from "node:fs";
import crypto from "@elektra/plugin-crypto";
import { expect, test } from "vitest";
import { ownKeyring } from "./keyring.js";
import { APP, FIXTURE, MARK, mounted, testEncryptedValues } from "./value-tests.js";

const { key } = ownKeyring();
const config = { "encrypt/key": key, "crypto/iterations": "10" };
const fixture = (name) => readFileSync(`${import.meta.dirname}/fixtures/${name}`);
const passwordIn = (name) => fixture(name).toString().trim();
const masterIn = (name) => ({ "crypto/masterpassword": passwordIn(name) });

testEncryptedValues(crypto, config);

test("it reads what libelektra encrypted, and leaves it as it is", async () => {
  const content = fixture("libelektra.ecf");
  const file = await mounted(crypto, masterIn("master-password.txt"), { content });
  expect(await file.values()).toEqual(FIXTURE);
  await file.put("open", "gate");
  expect(file.text()).toBe(content.toString("latin1").replace("door", "gate"));
  expect(file.warnings).toEqual([]);
});

test("it reads what version 1 encrypted", async () => {
  const file = await mounted(crypto, masterIn("master-password.txt"), { content: fixture("version-1.ecf") });
  expect([await file.values(), file.warnings]).toEqual([FIXTURE, []]);
});

test("another master password is an error, for libelektra's values and for ours", async () => {
  const ours = await mounted(crypto, config);
  await ours.put("a", "hunter2", MARK);
  for (const content of [fixture("libelektra.ecf"), readFileSync(ours.path)])
    await (await mounted(crypto, config, { content })).expectRefusal("has another master password");
});

test("with the master password that libelektra cut off, it reads with a warning and encrypts nothing", async () => {
  const content = fixture("libelektra-exposed.ecf");
  const file = await mounted(crypto, masterIn("master-password-cut-off.txt"), { content });
  expect(await file.values()).toEqual(FIXTURE);
  expect(file.warnings).toMatchObject([{ message: expect.stringContaining("Anyone can decrypt") }]);
  await expect(file.put("text", "new", MARK)).rejects.toThrow(`${APP}/text cannot be encrypted`);
});

test.each([
  ["libelektra-exposed.ecf", "master-password-cut-off.txt"],
  ["libelektra.ecf", "master-password.txt"],
])("with crypto/previous, a set gives the values of %s a new master password", async (name, old) => {
  const file = await mounted(
    crypto,
    { "encrypt/key": key, "crypto/previous": passwordIn(old) },
    { content: fixture(name) },
  );
  await file.put("open", "gate");
  const table = await file.kdb.get("system:/elektra/mountpoints");
  const { text } = [...table].find(({ name }) => name.baseName === "masterpassword");
  const renewed = await mounted(crypto, { "crypto/masterpassword": text }, { content: readFileSync(file.path) });
  expect(await renewed.values()).toEqual({ ...FIXTURE, open: "gate" });
});

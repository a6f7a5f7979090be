import { readFileSync } from "node:fs";
import gpgme from "@elektra/plugin-gpgme";
import { expect, test } from "vitest";
import { ownKeyring } from "../../crypto/test/keyring.js";
import { FIXTURE, MARK, mounted, testEncryptedValues } from "../../crypto/test/value-tests.js";

const { key, gpg } = ownKeyring();
const config = { "encrypt/key": key };

testEncryptedValues(gpgme, config);

test.each(["libelektra.ecf", "libelektra-binary.ecf", "version-1.ecf"])(
  "it reads %s, and leaves its values as they are",
  async (name) => {
    const content = readFileSync(`${import.meta.dirname}/fixtures/${name}`);
    const file = await mounted(gpgme, config, { content });
    expect(await file.values()).toEqual(FIXTURE);
    await file.put("open", "gate");
    expect(file.text()).toBe(content.toString("latin1").replace("door", "gate"));
  },
);

test("gpg reads its values, and it reads gpg's", async () => {
  const theirs = gpg(["--armor", "--encrypt", "--recipient", key], "by hand").toString();
  const file = await mounted(gpgme, config, { format: "json", content: JSON.stringify({ a: theirs }) });
  expect(await file.values()).toEqual({ a: "by hand" });
  await file.put("a", "hunter2");
  expect(gpg(["--decrypt"], JSON.parse(file.text()).a).toString()).toBe("hunter2\0");
});

test("without text mode, the file holds bytes", async () => {
  const file = await mounted(gpgme, { ...config, "gpgme/textmode": "0" });
  await file.put("a", "hunter2", MARK);
  expect(file.text()).toContain("$key binary");
  expect(await file.values()).toEqual({ a: "hunter2" });
});

test("a message that is not encrypted is refused", async () => {
  const content = JSON.stringify({ a: gpg(["--armor", "--store"], "planted").toString() });
  await (await mounted(gpgme, config, { format: "json", content })).expectRefusal("not an encrypted one");
});

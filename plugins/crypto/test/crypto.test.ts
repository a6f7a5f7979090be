import { Key } from "@elektra/core";
import crypto from "@elektra/plugin-crypto";
import dump from "@elektra/plugin-dump";
import { memoryFile, pluginSuite } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openPayload, sealPayload } from "../dist/payload.js";

// What needs no gpg. The rest is in crypto.integration.ts.

/** Lets it be mounted without a key, and so without gpg. */
const keyless = { plugins: [crypto], config: { module: "1" } };

for (const { name, run } of pluginSuite(crypto, { config: keyless.config })) test(name, run);

test("a mount without a key is refused", async () => {
  await expect(memoryFile(dump, undefined, { plugins: [crypto] })).rejects.toThrow("has no recipient");
});

const master = { password: Buffer.from("master"), iterations: 1 };
const label = Buffer.from("label");

test("any data reads back from its payload", async () => {
  const property = fc.asyncProperty(fc.uint8Array({ maxLength: 50 }), fc.boolean(), async (data, isText) => {
    expect(await openPayload(await sealPayload({ data, isText, label }, master), master)).toEqual({
      data,
      isText,
      label,
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test("a payload with any byte changed, or cut off anywhere, does not open", async () => {
  const payload = await sealPayload({ data: new Uint8Array(40), isText: false, label }, master);
  for (const [at, byte] of payload.entries()) {
    expect(await openPayload(Buffer.from(payload.with(at, byte ^ 1)), master), `byte ${at}`).toBeUndefined();
    expect(await openPayload(payload.subarray(0, at), master), `${at} bytes`).toBeUndefined();
  }
});

test.each([
  [{ "encrypt/key": "A", "gpg/bin": "/no/such/gpg" }, "Install the package gnupg"],
  [{ "encrypt/key": "A", "gpg/bin": "./gpg" }, "gpg/bin to be an absolute path"],
  [{ "crypto/key": "A" }, "Mount with encrypt/key=FINGERPRINT"],
  [{ "encrypt/key": "A", "crypto/iterations": "0" }, "crypto/iterations to be a number from 1"],
  [{ "encrypt/key": "A", "crypto/masterpasswordlength": "4" }, "masterpasswordlength to be a number from 16"],
])("a mount with %j is refused", async (config, message) => {
  await expect(memoryFile(dump, undefined, { plugins: [crypto], config })).rejects.toThrow(message);
});

test.each([
  ["hunter2", "needs a master password"],
  ["\ud800", "half of a surrogate pair"],
])("without options, the marked value %j is not stored", async (value, message) => {
  const file = await memoryFile(dump, undefined, keyless);
  const key = new Key("user:/file/a", value, { "crypto/encrypt": "1" });
  await expect(file.update((keys) => keys.append(key))).rejects.toThrow(message);
  expect(file.bytes).toBeUndefined();
});

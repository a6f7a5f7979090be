import augeas from "@elektra/plugin-augeas";
import fcrypt from "@elektra/plugin-fcrypt";
import ini from "@elektra/plugin-ini";
import { memoryFile, pluginSuite } from "@elektra/testing";
import { expect, test } from "vitest";

// What needs no gpg. The rest is in fcrypt.integration.ts.

/** Lets it be mounted without a key, and so without gpg. */
const keyless = { plugins: [fcrypt], config: { module: "1" } };

for (const { name, run } of pluginSuite(fcrypt, { config: keyless.config })) test(name, run);

test("a mount without a key is refused", async () => {
  await expect(memoryFile(ini, undefined, { plugins: [fcrypt] })).rejects.toThrow("has no recipient");
});

test("without a key, nothing is written", async () => {
  const file = await memoryFile(ini, undefined, keyless);
  await expect(file.edit({ a: "hunter2" })).rejects.toThrow("Mount with encrypt/key=FINGERPRINT");
  expect(file.bytes).toBeUndefined();
});

test.each([
  ["a = 1\n", "neither encrypted nor signed"],
  ["\ufeffa = 1\n", "neither encrypted nor signed"],
  ["a = 1\n-----BEGIN PGP MESSAGE-----\n\n-----END PGP MESSAGE-----\n", "text outside"],
  ["-----BEGIN PGP MESSAGE-----\r\n\r\n-----END PGP MESSAGE-----\r\na = 1\r\n", "text outside"],
])("%j is refused", async (content, message) => {
  await expect((await memoryFile(ini, content, keyless)).get()).rejects.toThrow(message);
});

test("the source is secret before its file exists", async () => {
  await expect((await memoryFile(augeas, undefined, keyless)).get()).rejects.toThrow("secret file");
});

import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import gpgme from "@elektra/plugin-gpgme";
import { memoryFile, pluginSuite } from "@elektra/testing";
import { expect, test } from "vitest";

// What needs no gpg. The rest is in gpgme.integration.ts.

/** Lets it be mounted without a key, and so without gpg. */
const keyless = { plugins: [gpgme], config: { module: "1" } };

for (const { name, run } of pluginSuite(gpgme, { config: keyless.config })) test(name, run);

test("a mount without a key is refused", async () => {
  await expect(memoryFile(dump, undefined, { plugins: [gpgme] })).rejects.toThrow("has no recipient");
});

test("without a recipient, a marked value is not stored", async () => {
  const file = await memoryFile(dump, undefined, keyless);
  const key = new Key("user:/file/a", "hunter2", { "gpg/encrypt": "1" });
  await expect(file.update((keys) => keys.append(key))).rejects.toThrow("user:/file/a has no recipient");
  expect(file.bytes).toBeUndefined();
});

test("bytes that only start like a message are left alone", async () => {
  const values = { a: Uint8Array.of(0x84, 2, 3, 0, 0), b: Uint8Array.of(0x85), c: new Uint8Array([0xc1, 200]) };
  const file = await memoryFile(dump, undefined, keyless);
  expect(await (await file.edit(values)).values()).toEqual(values);
});

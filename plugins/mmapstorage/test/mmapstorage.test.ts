import { crc32 } from "node:zlib";
import { Key } from "@elektra/core";
import { defineFormat } from "@elektra/core/plugin";
import mmapstorage from "@elektra/plugin-mmapstorage";
import { formatSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

/** A file of version 1, which every later version must read. */
const SAMPLE = Buffer.from(
  "454b44424d41500a010000000477666403000000240000002c000000340000003800000000016104746578740103622f630200ff02016400",
  "hex",
);

for (const { name, run } of formatSuite(mmapstorage, {
  sample: SAMPLE,
  keys: { a: "text", "b/c": Uint8Array.of(0, 255), d: null },
  change: {
    key: "a",
    value: "new",
    result: Buffer.from(
      "454b44424d41500a01000000d0040e7203000000240000002b0000003300000037000000000161036e65770103622f630200ff02016400",
      "hex",
    ),
  },
  add: {
    keys: { e: "more" },
    result: Buffer.from(
      "454b44424d41500a01000000953b32c1040000002800000030000000380000003c0000004400000000016104746578740103622f630200ff02016400000165046d6f7265",
      "hex",
    ),
  },
}))
  test(name, run);

test("any keys come back as they were", async () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("\udc80 stray byte", "\ufffd", "\ufeff"));
  const part = fc.string({ unit: fc.constantFrom(..."a/\\%#.é😀"), minLength: 1, maxLength: 3 });
  const entry = fc.tuple(fc.array(part, { maxLength: 2 }), fc.oneof(text, fc.uint8Array(), fc.constant(null)), text);
  const property = fc.asyncProperty(fc.array(entry), async (entries) => {
    const file = await memoryFile(mmapstorage);
    let stored;
    await file.update((keys) => {
      for (const [parts, value, note] of entries)
        keys.append(
          new Key(
            parts.reduce((name, each) => name.child(each), file.parent),
            value,
            { note },
          ),
        );
      stored = [...keys];
    });
    expect([...(await (await memoryFile(mmapstorage, file.bytes)).get())]).toEqual(stored);
  });
  await fc.assert(property, { seed: 8, numRuns: 50 });
});

test.each([127, 128, 16_383, 16_384, 2 ** 21])("a value of %i bytes comes back", async (length) => {
  const file = await memoryFile(mmapstorage);
  const key = new Key(file.parent.child("a"), "x".repeat(length), { note: "after" });
  await file.update((keys) => keys.append(key));
  expect([...(await (await memoryFile(mmapstorage, file.bytes)).get())]).toEqual([key]);
});

test("a record that overruns its end is refused, although the checksum fits", async () => {
  for (const record of ["00016105", "ffffffffffffffff"]) {
    const bytes = Buffer.from(SAMPLE);
    bytes.write(record, bytes.readUInt32LE(20), "hex");
    bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    await expect((await memoryFile(mmapstorage, bytes)).get()).rejects.toThrow("damaged");
  }
});

test("any changed or missing byte is noticed", async () => {
  for (let at = 0; at < SAMPLE.length; at++) {
    for (const bytes of [SAMPLE.with(at, SAMPLE[at] ^ 1), SAMPLE.subarray(0, at + 1).subarray(0, SAMPLE.length - 1)])
      await expect((await memoryFile(mmapstorage, bytes)).get(), `byte ${at}`).rejects.toMatchObject({
        code: "C03100",
      });
  }
  await expect((await memoryFile(mmapstorage, SAMPLE.with(8, 2))).get()).rejects.toThrow("version 2");
});

test("a lookup decodes few of the keys", async () => {
  let decoded = 0;
  const counting = defineFormat({
    ...mmapstorage,
    read: (bytes, context) =>
      mmapstorage.read(bytes, {
        ...context,
        index: (count, entryAt) => context.index(count, (at) => (decoded++, entryAt(at))),
      }),
  });
  const { kdb, mount, open, close } = await scratchDatabase({ plugins: [counting] });
  onTestFinished(close);
  await mount("user:/a", { path: "a", plugins: ["mmapstorage"] });
  await kdb.update("user:/a", (keys) =>
    keys.append(Array.from({ length: 5000 }, (_, at) => new Key(`user:/a/${at}`, `${at}`))),
  );
  decoded = 0;
  const keys = await (await open()).get("/a");
  expect([keys.size, keys.lookup("/a/1234").value]).toEqual([5000, "1234"]);
  expect(decoded).toBeLessThan(100);
});

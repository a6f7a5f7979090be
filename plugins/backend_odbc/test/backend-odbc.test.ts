import { Key } from "@elektra/core";
import { scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { keyOf, recordOf } from "../dist/records.js";

// Mounting does not connect. The tests that need a driver are in *.integration.ts.

const TABLES = ["name", "keyColName", "valColName"].map((name) => `table/${name}`);
const META = ["name", "keyColName", "metaKeyColName", "metaValColName"].map((name) => `metaTable/${name}`);

async function mount(settings) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const names = Object.fromEntries([...TABLES, ...META].map((name) => [name, "a b"]));
  const definition = { dataSourceName: "shop", ...names, ...settings };
  return { ...scratch, location: await scratch.mount("system:/app", { backend: "backend_odbc", definition }) };
}

test("a definition of libelektra's mounts, with a warning for its password", async () => {
  const { location, warnings } = await mount({ userName: "app", password: "s3cret", timeout: "0" });
  expect(location).toBe("odbc://shop/a%20b");
  expect(warnings[0].message).toMatch(/password .* every user can read/);
  expect(warnings[0].message).not.toContain("s3cret");
});

test.each([
  [{ dataSourceName: "shop;PWD=s3cret" }, /not a connection string/],
  [{ "metaTable/name": "" }, /metaTable\/name of the mountpoint system:\/app is missing/],
  [{ quote: "'" }, /quote .* must be/],
  [{ poll: "often" }, /poll .* number of seconds/],
])("%o is refused without showing the value", async (settings, message) => {
  const error = await mount(settings).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "C01200", message: expect.stringMatching(message) });
  expect(error.message).not.toContain("s3cret");
});

test.each([
  ["base64", "plain text"],
  ["json", "80"],
  ["null", "80"],
])("a value that another program has replaced under the mark %s is text", (mark, value) => {
  const { name } = new Key("system:/app");
  expect(keyOf(name, { value, meta: new Map([["/elektra/encoding", mark]]) })).toEqual(new Key(name, value));
});

test("any key becomes cells without NUL or stray surrogates, and comes back the same", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"/\\=🔑', "\0", "\udce9") });
  const value = fc.oneof(text, fc.uint8Array(), fc.constant(null));
  const meta = fc.array(fc.tuple(fc.constantFrom("a", '"b"', "/elektra/encoding", "\udce9"), text));
  const property = fc.property(value, meta, (content, entries) => {
    const key = new Key("system:/app", content, entries);
    const record = recordOf(key);
    expect([record.value, ...record.meta].join()).not.toMatch(/[\0\p{Surrogate}]/u);
    expect(keyOf(key.name, record)).toEqual(key);
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

import fs from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { defineFormat } from "@elektra/core/plugin";
import cache from "@elektra/plugin-cache";
import json from "@elektra/plugin-json";
import mmapstorage from "@elektra/plugin-mmapstorage";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(cache)) test(name, run);

const document = (port, size = 300_000) => `{\n  "filler": "${"x".repeat(size)}",\n  "port": ${port}\n}\n`;

/** A large JSON file whose parses are counted. Each read has a new handle. */
async function large({ plugins = [], mounted = [], warns = false } = {}) {
  let parses = 0;
  const read = (text, context) => {
    parses++;
    if (warns) context.warn("On purpose", 0);
    return json.read(text, context);
  };
  const scratch = await scratchDatabase({ plugins: [defineFormat({ ...json, read }), cache, mmapstorage, ...plugins] });
  onTestFinished(() => scratch.close());
  const file = await scratch.mount("user:/a", { path: "./a.json", plugins: ["json", ...mounted] });
  const write = (text) => (fs.writeFileSync(file, text), fs.utimesSync(file, 1, 1));
  write(document(80));
  const folder = join(scratch.paths.home, ".cache/elektra/keys");
  return {
    ...scratch,
    file,
    folder,
    write,
    entries: () => (fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => join(folder, name)) : []),
    async port() {
      parses = 0;
      const key = (await (await scratch.open()).get("user:/a")).lookup("user:/a/port");
      return { key, seen: `${key.value} ${parses === 0 ? "cached" : "parsed"}` };
    },
  };
}

test("a second read gives the same key and origin without a parse, and can be written", async () => {
  const { port, open, file, folder, entries } = await large();
  const [first, second] = [await port(), await port()];
  expect([first.seen, second.seen]).toEqual(["80 parsed", "80 cached"]);
  expect([second.key, second.key.origin]).toEqual([first.key, { file, line: 3, column: 11 }]);
  expect([folder, ...entries()].map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);

  const kdb = await open();
  const keys = await kdb.get("user:/a");
  keys.lookup("user:/a/port").value = "81";
  await kdb.set(keys, "user:/a");
  expect([fs.readFileSync(file, "utf8") === document(81), (await port()).seen]).toEqual([true, "81 parsed"]);
});

test("an edit of equal size and time stamp is seen", async () => {
  const { port, write, entries } = await large();
  await port();
  write(document(81));
  expect([(await port()).seen, (await port()).seen, entries().length]).toEqual(["81 parsed", "81 cached", 1]);
});

test.each([
  [
    "damaged",
    (entry) => fs.writeFileSync(entry, fs.readFileSync(entry, "latin1").replace(/80(?!.*80)/s, "99"), "latin1"),
  ],
  ["cut short", (entry) => fs.truncateSync(entry, 81)],
  ["open to others", (entry) => fs.chmodSync(entry, 0o666)],
])("an entry that is %s is passed over and made anew", async (_how, spoil) => {
  const { port, entries, warnings } = await large();
  await port();
  spoil(entries()[0]);
  expect([(await port()).seen, (await port()).seen, warnings]).toEqual(["80 parsed", "80 cached", []]);
});

const decrypting = {
  name: "decrypting",
  description: "Decrypts",
  placements: ["pregetstorage"],
  get: (_keys, { source }) => void (source.secret = true),
};

test.each([
  ["is small", {}, ({ write }) => write(document(80, 10))],
  ["was written just now", {}, ({ file }) => fs.writeFileSync(file, document(80))],
  ["is decrypted", { plugins: [decrypting], mounted: ["decrypting"] }, () => undefined],
  ["gives a warning", { warns: true }, () => undefined],
  [
    "has the cache off",
    {},
    ({ kdb }) => kdb.update("system:/elektra", (keys) => keys.append(new Key("system:/elektra/cache/enabled", "0"))),
  ],
])("a file that %s is not kept", async (_what, options, prepare) => {
  const file = await large(options);
  await prepare(file);
  await file.port();
  expect([(await file.port()).seen, file.entries()]).toEqual(["80 parsed", []]);
});

test("what a filter makes of a value is not kept", async () => {
  const get = (keys) => void (keys.lookup("user:/a/port").value = "hunter2");
  const { port, entries } = await large({
    plugins: [{ ...decrypting, placements: ["postgetstorage"], get }],
    mounted: ["decrypting"],
  });
  await port();
  expect([(await port()).seen, fs.readFileSync(entries()[0]).includes("hunter2")]).toEqual(["hunter2 cached", false]);
});

import fs from "node:fs";
import { expect, test } from "vitest";
import { entries, open, put } from "./scratch.js";

/** Two writers that have read the same file, of which `theirs` is first. */
async function race(path, text, ours, theirs) {
  const { kdb, mount } = await open();
  const file = await mount("user:/a", { path: `./${path}` });
  fs.writeFileSync(file, text);
  const keys = await kdb.get("user:/a");
  ours(keys);
  await kdb.update("user:/a", theirs);
  const error = await kdb.set(keys, "user:/a", { merge: true }).catch((thrown) => thrown);
  return { kdb, keys, error, read: () => fs.readFileSync(file, "utf8") };
}

const change = (path, value) => (keys) => (keys.lookup(`user:/a/${path}`).value = value);
const remove = (path) => (keys) => keys.remove(`user:/a/${path}`);

test("changes of other keys are merged, into the file and into the key set", async () => {
  const theirs = (keys) => (remove("first")(keys), change("z", "4")(keys));
  const { kdb, keys, error, read } = await race("a.toml", "first = 0\nx = 1 # ours\nz = 3\n", change("x", "2"), theirs);
  expect([error, read(), entries(keys)]).toEqual([
    undefined,
    "x = 2 # ours\nz = 4\n",
    { "user:/a/x": "2", "user:/a/z": "4" },
  ]);
  change("x", "5")(keys);
  await kdb.set(keys, "user:/a");
  expect(read()).toBe("x = 5 # ours\nz = 4\n");
});

test.each([
  ["another value", change("x", "2"), change("x", "3"), "x"],
  ["the same value, which may be a second increment", change("x", "2"), change("x", "2"), "x"],
  ["a removal", remove("x"), change("x", "3"), "x"],
  ["the same new key", put({ "user:/a/y": "1" }), put({ "user:/a/y": "2" }), "y"],
  ["an array whose elements have moved", change("list/#1", "c"), remove("list/#0"), "list"],
])("%s is a conflict", async (_what, ours, theirs, path) => {
  const { error } = await race("a.json", '{"x": "1", "list": ["a", "b", "b"]}', ours, theirs);
  expect(error).toMatchObject({ code: "C02000", key: `user:/a/${path}` });
});

import fs from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { expect, test } from "vitest";
import { entries, open, put } from "./scratch.js";

const NAMES = ["/c", "user:/a", "user:/a/b", "user:/a-b", "user:/ab", String.raw`user:/a\/b`, "user:/+a", "system:/#0"];

/** A table that is large enough to be read by its index, unless `spoil` makes that impossible. */
async function large(spoil) {
  const scratch = await open();
  for (const [at, name] of [...NAMES, "user:/x", "user:/y", "user:/z"].entries())
    await scratch.mount(name, { path: `${at}.ecf` });
  await scratch.kdb.update("system:/elektra", put({ "system:/elektra/before": "1", "system:/elektra/zeta": "1" }));
  const table = join(scratch.paths.system, "elektra.ecf");
  expect(fs.statSync(table).size).toBeGreaterThan(8192);
  await spoil?.({ ...scratch, table });
  return { ...scratch, table };
}

const option =
  (value) =>
  ({ kdb }) =>
    kdb.update("system:/elektra", (keys) =>
      keys.append(new Key("system:/elektra/mountpoints/user:\\/x/config/note", value)),
    );

test.each([
  ["plain", undefined],
  ["with a value of several lines", option("one\ntwo")],
  ["with a $", option("$HOME\n$end")],
  ["with a mountpoint beyond ASCII", ({ mount }) => mount("user:/é", { path: "e.ecf" })],
  [
    "with CRLF",
    ({ table }) => fs.writeFileSync(table, fs.readFileSync(table, "latin1").replaceAll("\n", "\r\n"), "latin1"),
  ],
])("each key finds its mountpoint in a large table: %s", async (_what, spoil) => {
  const { open: reopen } = await large(spoil);
  const kdb = await reopen();
  for (const [at, mountpoint] of NAMES.entries()) {
    const name = `${mountpoint.replace(/^\//, "system:/")}/key`;
    await kdb.update(name, put({ [name]: "1" }));
    expect((await kdb.get(name)).at(0).origin.file).toMatch(new RegExp(`/${at}\\.ecf$`));
  }
  expect(entries(await kdb.get("system:/elektra/zeta"))).toEqual({ "system:/elektra/zeta": "1" });
});

test("a large table that is cut short is an error with its line", async () => {
  const { open: reopen, table } = await large();
  fs.truncateSync(table, fs.statSync(table).size - 9);
  await expect(reopen()).rejects.toMatchObject({ code: "C03100", file: table, line: expect.any(Number) });
});

test("an option cannot pass for entries of the table", async () => {
  const { mount } = await open();
  await expect(mount("user:/a", { path: "a", config: { note: "x\n$key string 1 1\na\nb" } })).rejects.toThrow(
    "may start with $key",
  );
});

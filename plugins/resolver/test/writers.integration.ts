import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { Key } from "@elektra/core";
import { describe, expect, test } from "vitest";
import { node } from "./node.js";
import { files } from "./three-files.js";

const SCRIPT = `
  import { Key } from "${import.meta.resolve("@elektra/core")}";
  import { Kdb } from "${import.meta.resolve("@elektra/kdb")}";
  const kdb = await Kdb.open();
  const [count, ...names] = process.argv.slice(1);
  for (let round = 0; round < count; round++) {
    await kdb.update("user:/set", (keys) => {
      const values = names.map((name) => keys.lookup(name)?.text ?? "0");
      if (new Set(values).size > 1) throw new Error("Saw half of a set: " + values);
      keys.append(names.map((name) => new Key(name, String(Number(values[0]) + 1))));
    });
  }`;

const increments = (count, names, env) => node(["--input-type=module", "-e", SCRIPT, String(count), ...names], { env });
const eight = (run) => Promise.all(Array.from({ length: 8 }, (_, index) => run(index)));

describe("no write is lost", { timeout: 600_000 }, () => {
  const counter = "user:/set/file0/count";

  test.each(["fcntl", "portable"])("8 processes count to 2,000 with the %s lock", async (lock) => {
    const { env, kdb } = await files(["new"]);
    expect(await eight(() => increments(250, [counter], { ...env, KDB_LOCK: lock }))).toEqual(Array(8).fill(0));
    expect((await kdb.get(counter)).lookup(counter).text).toBe("2000");
  });

  test("8 tasks on one handle count to 2,000", async () => {
    const { kdb } = await files(["new"]);
    const increment = (keys) => keys.append(new Key(counter, String(Number(keys.lookup(counter)?.text ?? 0) + 1)));
    await eight(async () => {
      for (let round = 0; round < 250; round++) await kdb.update(counter, increment);
    });
    expect((await kdb.get(counter)).lookup(counter).text).toBe("2000");
  });

  test("8 processes that count in three files at once never see them differ", async () => {
    const { env, kdb, reset } = await files(["linked", "new", "renamed"]);
    reset();
    const names = [0, 1, 2].map((index) => `user:/set/file${index}/count`);
    expect(await eight((index) => increments(25, index % 2 ? names : names.toReversed(), env))).toEqual(
      Array(8).fill(0),
    );
    const keys = await kdb.get("user:/set");
    expect(names.map((name) => keys.lookup(name).text)).toEqual(["200", "200", "200"]);
  });
});

test("a process that holds the lock as libelektra takes it keeps us out", async () => {
  const { kdb, all } = await files(["renamed"]);
  const script = `use Fcntl; $| = 1; open(my $file, "+<", $ARGV[0]) or die;
    my $whole = pack("s s x4 q q i x4", F_WRLCK, 0, 0, 0, 0);
    fcntl($file, F_SETLK, $whole) or die; print "locked"; <STDIN>`;
  const holder = spawn("perl", ["-e", script, all[0]]);
  await once(holder.stdout, "data");
  const waiting = kdb.update("user:/set", (keys) => keys.append(new Key("user:/set/file0/x", "ours")));
  await new Promise((resolve) => setTimeout(resolve, 500));
  const whileLocked = fs.readFileSync(all[0], "utf8");
  holder.stdin.end();
  await waiting;
  expect([whileLocked.includes("ours"), fs.readFileSync(all[0], "utf8").includes("ours")]).toEqual([false, true]);
});

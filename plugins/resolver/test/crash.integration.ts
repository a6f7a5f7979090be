import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { describe, expect, test } from "vitest";
import { changesDisk, commit, read } from "./faults.js";
import { files, from, LAYOUTS, numbersOf } from "./three-files.js";

// These start hundreds of processes, which is why they are not among the quick tests.

const MINUTES = 1_800_000;
const never = () => undefined;

async function node(args, options) {
  const [code, signal] = await once(spawn(process.execPath, args, { stdio: "inherit", ...options }), "exit");
  return signal ?? code;
}

const killed = (at, operation, setting) =>
  node([join(import.meta.dirname, "faults.js"), "--kill-at", String(at), operation, JSON.stringify(setting)]);

/** What is on disk, without the names that differ from run to run. */
function stateOf({ root }) {
  const paths = fs.readdirSync(root, { recursive: true }).filter((path) => !/\/(?:fcntl|portable)-/.test(path));
  const size = (path) =>
    fs.statSync(join(root, path)).isFile() && !path.includes(".kdb-") ? fs.statSync(join(root, path)).size : "";
  return paths
    .map((path) => `${path.replace(/-\d+-\w*$/, "")} ${size(path)}`)
    .sort()
    .join();
}

describe("a set of a file written in place, a new one and a removed one", () => {
  const layout = LAYOUTS["in place, new and removed"];

  test("is all old or all new after kill -9 at each of its calls", { timeout: MINUTES }, async () => {
    const { setting, reset, outcome } = await files(layout);
    reset();
    const outcomes = [];
    for (const at of numbersOf((await commit(setting, never)).calls)) {
      reset();
      expect(await killed(at, "commit", setting), `call ${at}`).toBe("SIGKILL");
      outcomes.push(await outcome(`call ${at}`));
    }
    // There is one moment at which the set comes to count.
    expect(outcomes.join(" ")).toMatch(/^(?:old )+(?:new ?)+$/);
  });
});

describe.each(Object.entries(LAYOUTS).filter(([, layout]) => layout.includes("linked")))("%s", (_name, layout) => {
  test(
    "each recovery may fail at each of its calls, and be killed between any two changes",
    { timeout: MINUTES },
    async () => {
      const { setting, reset, outcome, old } = await files(layout);
      reset();
      const states = new Set();
      const killedStates = new Set();
      for (const at of numbersOf((await commit(setting, never)).calls, changesDisk)) {
        const crash = async () => {
          reset();
          await commit(setting, from(at, "EIO"));
        };
        await crash();
        if (states.has(stateOf(setting))) continue;
        states.add(stateOf(setting));
        const { calls } = await read(setting);
        const expected = await outcome(`crash at ${at}`);
        for (const step of numbersOf(calls)) {
          const label = `crash at ${at}, recovery at ${step}, ${calls[step - 1]}`;
          await crash();
          const { result, error } = await read(setting, (number) => number === step && "EIO");
          if (!error) expect(result, label).toEqual(expected === "old" ? old : setting.values);
          expect(await outcome(label), label).toBe(expected);
          if (!changesDisk(calls[step - 1])) continue;

          await crash();
          await read(setting, from(step, "EIO"));
          const state = stateOf(setting);
          expect(await outcome(label), label).toBe(expected);
          // A kill leaves what a lost disk does. A process takes long to start, so one layout shows that for each state.
          if (layout !== LAYOUTS["in place, new and removed"] || killedStates.has(state)) continue;
          killedStates.add(state);
          await crash();
          expect(await killed(step, "read", setting), label).toBe("SIGKILL");
          expect(await outcome(label), label).toBe(expected);
        }
      }
      expect(states.size).toBeGreaterThan(5);
    },
  );
});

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

describe("no write is lost", { timeout: MINUTES }, () => {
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

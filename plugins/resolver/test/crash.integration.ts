import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { changesDisk, commit, read } from "./faults.js";
import { node } from "./node.js";
import { files, from, LAYOUTS, numbersOf } from "./three-files.js";

// These start hundreds of processes, which is why they are not among the quick tests.

const MINUTES = 1_800_000;
const never = () => undefined;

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

/**
 * The calls of a recovery. Recoveries from different crashes soon run alike, so each call is known by the state on
 * disk, the code that makes it, and how often that code has made it in that state.
 */
async function recoveryCalls(setting) {
  const counts = new Map();
  const steps = [];
  let state;
  await read(setting, (number, call) => {
    state ??= stateOf(setting);
    const place = `${state} ${call} ${new Error().stack.split("\n").filter((line) => line.includes("/dist/"))}`;
    counts.set(place, (counts.get(place) ?? 0) + 1);
    steps.push({ number, call, id: `${place} ${counts.get(place)}` });
    if (changesDisk(call)) state = undefined;
  });
  return steps;
}

describe.each(Object.entries(LAYOUTS))("%s", (_name, layout) => {
  test("each recovery may fail, and be killed between any two changes", { timeout: MINUTES }, async () => {
    const { setting, reset, outcome, old } = await files(layout);
    reset();
    const states = new Set();
    const killedStates = new Set();
    const tried = new Set();
    for (const at of numbersOf((await commit(setting, never)).calls, changesDisk)) {
      const crash = async () => {
        reset();
        await commit(setting, from(at, "EIO"));
      };
      await crash();
      if (states.has(stateOf(setting))) continue;
      states.add(stateOf(setting));
      const steps = await recoveryCalls(setting);
      const expected = await outcome(`crash at ${at}`);
      for (const { number: step, call, id } of steps) {
        // Three files take minutes, so only one such layout has its reading calls fail too.
        if (tried.has(expected + id) || (layout === LAYOUTS["three renames"] && !changesDisk(call))) continue;
        tried.add(expected + id);
        const label = `crash at ${at}, recovery at ${step}, ${call}`;
        await crash();
        const { result, error } = await read(setting, (number) => number === step && "EIO");
        if (!error) expect(result, label).toEqual(expected === "old" ? old : setting.values);
        expect(await outcome(label), label).toBe(expected);
        if (!changesDisk(call)) continue;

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
  });
});

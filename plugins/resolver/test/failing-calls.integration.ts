import { describe, expect, test } from "vitest";
import { changesDisk, commit, needsSpace } from "./faults.js";
import { files, from, LAYOUTS, numbersOf } from "./three-files.js";

const never = () => undefined;

describe.each(Object.entries(LAYOUTS))("%s", (_name, layout) => {
  test.each([
    ["an I/O error", () => true, (at) => (number) => number === at && "EIO"],
    ["a disk that stays full", needsSpace, (at) => (number, call) => number >= at && needsSpace(call) && "ENOSPC"],
    ["a disk that is gone", changesDisk, (at) => from(at, "EIO")],
  ])("%s at each call leaves all old or all new", { timeout: 180_000 }, async (_fault, applies, faultAt) => {
    const { setting, reset, outcome } = await files(layout);
    reset();
    const outcomes = new Set();
    for (const at of numbersOf((await commit(setting, never)).calls, applies)) {
      reset();
      const { error, calls, warnings } = await commit(setting, faultAt(at));
      const label = `call ${at}, ${calls[at - 1]}`;
      const state = await outcome(label);
      if (state === "old") expect(error, label).toBeDefined();
      else if (error) expect(warnings.join(), label).toContain("may have been stored");
      outcomes.add(state);
    }
    expect(outcomes).toContain("old");
  });
});

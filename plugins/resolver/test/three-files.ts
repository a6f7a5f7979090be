import fs from "node:fs";
import { dirname, join } from "node:path";
import { Key } from "@elektra/core";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished } from "vitest";
import { read } from "./faults.js";

/** What a set does to each file. */
export const LAYOUTS = {
  "three renames": ["renamed", "renamed", "renamed"],
  "in place, new and removed": ["linked", "new", "removed"],
  "one file in place": ["linked"],
};

/** Files in folders of their own, and the values that they have before and after the set. */
export async function files(layout) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const { kdb, paths } = scratch;
  const root = join(paths.user, "set");
  const old = {};
  const values = {};
  const contents = new Map();
  for (const [index, fate] of layout.entries()) {
    const name = `file${index}`;
    const path = await scratch.mount(`user:/set/${name}`, { path: `set/${name}/data.ecf` });
    old[name] = fate === "new" ? null : "old";
    values[name] = fate === "removed" ? null : "new, and so much longer that half of it is more than all of the old";
    if (fate !== "new")
      await kdb.update(`user:/set/${name}`, (keys) => keys.append(new Key(`user:/set/${name}/x`, "old")));
    contents.set(path, fate === "new" ? undefined : fs.readFileSync(path));
  }
  const all = [...contents.keys()];
  const setting = { root, paths, values };
  return {
    ...scratch,
    setting,
    old,
    all,
    reset() {
      fs.rmSync(root, { recursive: true, force: true });
      for (const [index, path] of all.entries()) {
        if (layout[index] === "new") continue;
        fs.mkdirSync(dirname(path), { recursive: true });
        fs.writeFileSync(path, contents.get(path));
        if (layout[index] === "linked") fs.linkSync(path, `${path}.twin`);
      }
    },
    /** The next read must be all old or all new, and leave the same on disk, and nothing else. */
    async outcome(label) {
      const { result, error } = await read(setting);
      expect([old, values], `${label}: ${error}`).toContainEqual(result);
      const isOld = result.file0 === old.file0;
      expect(
        fs.readdirSync(root, { recursive: true }).filter((path) => path.includes(".kdb-")),
        label,
      ).toEqual([]);
      for (const [index, path] of all.entries()) {
        const content = fs.existsSync(path) ? fs.readFileSync(path) : undefined;
        if (isOld) expect(content, label).toEqual(contents.get(path));
        else
          expect(content?.includes(values[`file${index}`]) ?? null, label).toBe(
            layout[index] === "removed" ? null : true,
          );
      }
      return isOld ? "old" : "new";
    },
  };
}

export const from = (first, code) => (number) => number >= first && code;

/** The numbers of the calls that pass a test, counted from 1. */
export const numbersOf = (calls, test = () => true) => calls.flatMap((call, at) => (test(call) ? [at + 1] : []));

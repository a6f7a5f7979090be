import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { inScratch, median } from "./measure.js";

const RUNS = 5;

/** The medians of the library workload on 100,000 keys. */
export function library(): object[] {
  const args = [join(import.meta.dirname, "workload.js"), "100000"];
  const runs = Array.from({ length: RUNS }, () =>
    inScratch(
      (cwd, env) =>
        JSON.parse(execFileSync(process.execPath, args, { cwd, env, encoding: "utf8" })) as Record<string, number>,
    ),
  );
  return Object.keys(runs[0] ?? {}).map((step) => ({
    step,
    median: Number(median(runs.map((run) => run[step] ?? NaN)).toFixed(1)),
  }));
}

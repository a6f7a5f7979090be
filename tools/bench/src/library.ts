import { median, runForFigures } from "./measure.js";

const RUNS = 5;

/** The medians of the library workload on 100,000 keys. */
export function library(): object[] {
  const runs = Array.from({ length: RUNS }, () => runForFigures("workload.js", "100000"));
  return Object.keys(runs[0] ?? {}).map((step) => ({
    step,
    median: Number(median(runs.map((run) => run[step] ?? NaN)).toFixed(1)),
  }));
}

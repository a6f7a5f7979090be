import { median, runForFigures } from "./measure.js";

const RUNS = 3;

/** A get and a set of one key under a specification of 1,000 keys, as the number of keys grows. */
export function spec(): object[] {
  return [25_000, 50_000, 100_000, 200_000].map((keys) => {
    const runs = Array.from({ length: RUNS }, () => runForFigures("spec-run.js", String(keys)));
    const [get = NaN, set = NaN] = ["get", "set"].map((step) => median(runs.map((run) => run[step] ?? NaN)));
    const perKey = (ms: number): number => Number(((ms * 1000) / keys).toFixed(1));
    return {
      keys,
      "get (ms)": Math.round(get),
      "get (µs a key)": perKey(get),
      "set (ms)": Math.round(set),
      "set (µs a key)": perKey(set),
    };
  });
}

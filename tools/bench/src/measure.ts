import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** Runs `work` with the environment of an empty database. */
export function inScratch<T>(work: (folder: string, env: NodeJS.ProcessEnv) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "kdb-bench-"));
  try {
    // A bare environment, because NODE_EXTRA_CA_CERTS or NODE_OPTIONS would slow both sides and flatter the ratio.
    return work(folder, { HOME: folder, KDB_DB_SYSTEM: join(folder, "system"), KDB_DB_SPEC: join(folder, "spec") });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs one of this package's scripts in a new process and an empty database, and takes the JSON that it prints. */
export function runForFigures(script: string, ...args: string[]): Record<string, number> {
  const command = ["--expose-gc", join(import.meta.dirname, script), ...args];
  return inScratch(
    (cwd, env) =>
      JSON.parse(execFileSync(process.execPath, command, { cwd, env, encoding: "utf8" })) as Record<string, number>,
  );
}

export function medianOf(runs: readonly Record<string, number>[], figure: string): number {
  return median(runs.map((run) => run[figure] ?? NaN));
}

/** To three digits, or a whole number. */
export function rounded(value: number): number {
  return Number(value >= 100 ? value.toFixed(0) : value.toPrecision(3));
}

/** The median time of each process, in milliseconds. They take turns, so that a busy moment hits all alike. */
export function timeInTurns(runs: readonly (() => unknown)[], rounds: number): number[] {
  const times = runs.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, run] of runs.entries()) {
      const start = performance.now();
      run();
      times[at]?.push(performance.now() - start);
    }
  }
  return times.map(median);
}

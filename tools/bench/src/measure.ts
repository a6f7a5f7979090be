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

import { execFileSync } from "node:child_process";
import { rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { Key, KeySet } from "@elektra/core";
import { type Scratch, scratchDatabase } from "@elektra/testing";
import { median, rounded, timeInTurns } from "./measure.js";

const KDB = join(import.meta.dirname, "../../kdb/dist/kdb.cjs");

async function withFile<T>(format: string, count: number, work: (scratch: Scratch, file: string) => T): Promise<T> {
  const scratch = await scratchDatabase();
  try {
    const file = await scratch.mount("user:/big", { path: "big", plugins: [format] });
    const keys = Array.from(
      { length: count },
      (_, i) => new Key(`user:/big/section${Math.floor(i / 100)}/key${i % 100}`, `value ${i}`),
    );
    await scratch.kdb.set(new KeySet(keys), "user:/big");
    await scratch.kdb.close();
    // The cache passes over a file that was written just now.
    utimesSync(file, 0, 0);
    return work(scratch, file);
  } finally {
    await scratch.close();
  }
}

/** Opening 1,000,000 keys and looking one up, in a new process, with the cache off. */
export async function mmapstorage(): Promise<object[]> {
  const script = `
    import { Kdb } from ${JSON.stringify(import.meta.resolve("@elektra/kdb"))};
    const start = performance.now();
    const keys = await (await Kdb.open()).get("user:/big");
    if (keys.lookup("user:/big/section5000/key1").text !== "value 500001") throw new Error("The value is wrong");
    console.log(performance.now() - start);`;
  const times: number[] = [];
  for (const format of ["dump", "mmapstorage"]) {
    const measure = ({ env }: Scratch): number => {
      execFileSync(process.execPath, [KDB, "cache", "disable"], { env });
      const run = (): number =>
        Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { env, encoding: "utf8" }));
      return median(Array.from({ length: 5 }, run));
    };
    times.push(await withFile(format, 1_000_000, measure));
  }
  const [dump = NaN, indexed = NaN] = times;
  return [
    { "dump (ms)": rounded(dump), "mmapstorage (ms)": rounded(indexed), "times as fast": rounded(dump / indexed) },
  ];
}

/** `kdb get` with the cache off, empty and filled, on the smallest files that it is used for and on large ones. */
export async function cache(): Promise<object[]> {
  const rows: object[] = [];
  const smallest = { dump: 6100, json: 10_000, xml: 9000, yaml: 14_000 };
  for (const [format, least] of Object.entries(smallest)) {
    for (const count of [least, 100_000]) {
      const measure = ({ env, paths }: Scratch, file: string): object => {
        const kdb = (...args: string[]): unknown => execFileSync(process.execPath, [KDB, ...args], { env });
        const get = (): unknown => kdb("get", "user:/big/section5/key5");
        const fill = (): unknown => {
          rmSync(join(paths.home, ".cache"), { recursive: true, force: true });
          return get();
        };
        const [first = NaN, cached = NaN] = timeInTurns([fill, get], 3);
        kdb("cache", "disable");
        const [off = NaN] = timeInTurns([get], 3);
        const kilobytes = Math.round(statSync(file).size / 1024);
        return {
          format,
          kilobytes,
          "off (ms)": rounded(off),
          "first (ms)": rounded(first),
          "cached (ms)": rounded(cached),
          "times as fast": rounded(off / cached),
        };
      };
      rows.push(await withFile(format, count, measure));
    }
  }
  return rows;
}

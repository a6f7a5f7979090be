import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDatabase } from "@elektra/testing";
import { rounded, timeInTurns } from "./measure.js";

const KDB = join(import.meta.dirname, "../../kdb/dist/kdb.cjs");
const ROUNDS = 101;

/** Times `kdb get` as a whole process. libelektra's is timed on one key, in the home folder's default file. */
export async function startUp(): Promise<object[]> {
  const databases = await Promise.all(
    [1, 200].map(async (mountpoints) => {
      const scratch = await scratchDatabase();
      writeFileSync(
        join(scratch.paths.system, "app0.json"),
        JSON.stringify({ server: { host: "localhost", port: 80 } }, undefined, 2),
      );
      for (let at = 0; at < mountpoints; at++) await scratch.mount(`system:/sw/app${at}`, { path: `app${at}.json` });
      return scratch;
    }),
  );
  const [few, many] = databases as [(typeof databases)[number], (typeof databases)[number]];
  const { LIBELEKTRA_KDB: peer, LD_LIBRARY_PATH } = process.env;
  // A bare environment, because NODE_EXTRA_CA_CERTS or NODE_OPTIONS would slow both sides and flatter the ratio.
  const node =
    ({ env, paths }: typeof few, ...args: string[]) =>
    (): unknown =>
      execFileSync(process.execPath, args, { cwd: paths.dir, env });
  try {
    node(few, KDB, "set", "user:/app/port", "80")();
    const commands = Object.entries({
      "node -e 0": node(few, "-e", "0"),
      "kdb get, in user:/": node(few, KDB, "get", "user:/app/port"),
      "kdb get, cascading, 1 mountpoint": node(few, KDB, "get", "/sw/app0/server/port"),
      "kdb get, cascading, 200 mountpoints": node(many, KDB, "get", "/sw/app0/server/port"),
      "kdb get --file": node(few, KDB, "get", "--file", join(few.paths.system, "app0.json"), "/server/port"),
      ...(peer !== undefined && {
        "libelektra's kdb get, in user:/": (): unknown =>
          execFileSync(peer, ["get", "user:/app/port"], { env: { ...few.env, LD_LIBRARY_PATH } }),
      }),
    });
    const times = timeInTurns(
      commands.map(([, run]) => run),
      ROUNDS,
    );
    return commands.map(([command], at) => ({
      command,
      ms: rounded(times[at] ?? NaN),
      ratio: rounded((times[at] ?? NaN) / (times[0] ?? NaN)),
    }));
  } finally {
    for (const scratch of databases) await scratch.close();
  }
}

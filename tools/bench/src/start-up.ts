import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, median } from "./measure.js";

const KDB = join(import.meta.dirname, "../../kdb/dist/kdb.cjs");
const ROUNDS = 101;

/** Times whole processes, taking turns so that a busy moment hits every command alike. */
export function startUp(): object[] {
  return inScratch((cwd, env) => {
    const node = (...args: string[]): unknown => execFileSync(process.execPath, args, { cwd, env });
    writeFileSync(join(cwd, "app.json"), JSON.stringify({ server: { host: "localhost", port: 80 } }, undefined, 2));
    node(KDB, "set", "user:/app/port", "80");
    node(KDB, "mount", join(cwd, "app.json"), "system:/shop");
    const commands = [
      ["-e", "0"],
      [KDB, "get", "user:/app/port"],
      [KDB, "get", "/shop/server/port"],
      [KDB, "get", "--file", "app.json", "/server/port"],
    ].map((args) => ({ args, times: [] as number[] }));
    for (let round = 0; round < ROUNDS; round++) {
      for (const { args, times } of commands) {
        const start = performance.now();
        node(...args);
        times.push(performance.now() - start);
      }
    }
    const bare = median(commands[0]?.times ?? []);
    return commands.map(({ args, times }) => ({
      command: args[0] === KDB ? `kdb ${args.slice(1).join(" ")}` : `node ${args.join(" ")}`,
      ms: Number(median(times).toFixed(1)),
      ratio: Number((median(times) / bare).toFixed(2)),
    }));
  });
}

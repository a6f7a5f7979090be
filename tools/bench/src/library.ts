import { execFileSync } from "node:child_process";
import { inScratch, medianOf, rounded, runForFigures } from "./measure.js";

const RUNS = 5;
const STEPS = ["build", "lookup-1M", "cascading-1M", "set-all", "open-get", "get-unchanged", "set-one"];

/** libelektra's side of the workload prints a step and its milliseconds on each line. */
function runPeer(program: string, count: string): Record<string, number> {
  const { LD_LIBRARY_PATH } = process.env;
  const output = inScratch((cwd, env) =>
    execFileSync(program, [count], { cwd, env: { ...env, LD_LIBRARY_PATH }, encoding: "utf8" }),
  );
  return Object.fromEntries(output.split("\n").map((line) => [line.split(" ")[0] ?? "", Number(line.split(" ")[1])]));
}

/** The medians of the library workload on 100,000 keys, in turn with libelektra's, and how it grows to 1,000,000. */
export function library(): object[] {
  const peer = process.env["LIBELEKTRA_WORKLOAD"];
  if (peer === undefined) console.log("Set LIBELEKTRA_WORKLOAD to compare with libelektra");
  // A child starts with its parent's peak, so the figure comes from the kernel's status of the new program.
  const script = "/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'ascii'))[1]";
  const empty = execFileSync(process.execPath, ["-p", script], { env: {}, encoding: "utf8" }).trim();
  const rounds = Array.from({ length: RUNS }, () => ({
    ours: runForFigures("workload.js", "100000", empty),
    theirs: peer === undefined ? {} : runPeer(peer, "100000"),
  }));
  const large = [runForFigures("workload.js", "1000000", empty)];
  return [...STEPS, "total", "megabytes"].map((step) => {
    const ours = medianOf(
      rounds.map((round) => round.ours),
      step,
    );
    const theirs = medianOf(
      rounds.map((round) => round.theirs),
      step,
    );
    return {
      step,
      ours: rounded(ours),
      libelektra: rounded(theirs),
      "times as fast": rounded(theirs / ours),
      "1,000,000 keys": rounded(medianOf(large, step)),
      growth: rounded(medianOf(large, step) / ours),
    };
  });
}

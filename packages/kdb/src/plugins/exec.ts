import { ElektraError, ErrorCode } from "@elektra/core";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import type { ExecOptions, ExecResult } from "@elektra/core/plugin";

const USUAL_TIMEOUT_MS = 30_000;

/** Runs a program to its end for a plugin, with no shell in between. */
export function exec(
  module: string,
  program: string,
  args: readonly string[],
  { input, env, cwd, timeout = USUAL_TIMEOUT_MS, install = program }: ExecOptions = {},
): Promise<ExecResult> {
  return new Promise((resolve, reject) => {
    // A group of its own, so that what the program has started ends with it.
    const child = process
      .getBuiltinModule("node:child_process")
      .spawn(program, args, { cwd, env: { ...process.env, ...env }, detached: process.platform !== "win32" });
    const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
    let size = 0;
    const fail = (code: ErrorCode, reason: string, cause?: unknown): void => {
      clearTimeout(timer);
      reject(new ElektraError(code, `The program ${program} ${reason}`, { module, cause }));
    };
    const abort = (reason: string): void => {
      try {
        process.kill(-(child.pid as number), "SIGKILL");
      } catch {
        child.kill("SIGKILL");
      }
      for (const stream of child.stdio) stream?.destroy();
      fail(ErrorCode.Resource, reason);
    };
    const timer = setTimeout(abort, timeout, `did not finish within ${timeout / 1000} seconds, and was stopped`);
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].on("data", (chunk: Buffer) => {
        output[stream].push(chunk);
        if ((size += chunk.length) > 2 * MAX_FILE_BYTES) abort("printed more than 512 MiB, and was stopped");
      });
    }
    child.on("error", (cause: NodeJS.ErrnoException) => {
      if (cause.code === "ENOENT") fail(ErrorCode.Installation, `was not found. Install ${install}`, cause);
      else fail(ErrorCode.Resource, `could not be started: ${cause.message}`, cause);
    });
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      if (code === null) fail(ErrorCode.Resource, `was ended by ${String(signal)}`);
      else resolve({ code, stdout: Buffer.concat(output.stdout), stderr: Buffer.concat(output.stderr).toString() });
    });
    // A program may end without reading its input. Its exit code tells whether that is a failure.
    child.stdin.on("error", () => undefined).end(input);
  });
}

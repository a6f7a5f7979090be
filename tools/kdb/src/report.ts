import { ElektraError } from "@elektra/core";
import { errorTitle } from "@elektra/core/internal";
import { EXIT, Failure } from "./exit.js";
import type { Output } from "./output.js";

// The first lines are libelektra's, because scripts read them.

export function reportWarnings(output: Output, warnings: readonly ElektraError[]): void {
  const unique = [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
  if (unique.length === 0) return;
  const lines = unique.map(
    ({ module, code, message }, index) =>
      ` ${index + 1}: Module ${module} issued the warning ${code}:\n\t${errorTitle(code)}: ${message.replaceAll("\n", "\n\t")}`,
  );
  output.complain(
    [` Sorry, ${unique.length} ${unique.length === 1 ? "warning was" : "warnings were"} issued ;(`, ...lines].join(
      "\n",
    ),
    "yellow",
  );
}

/** Returns the exit code. */
export function reportError(output: Output, error: unknown, command: string, debug = false): number {
  let exitCode: number = EXIT.other;
  if (error instanceof Failure) {
    output.complain(error.message);
    exitCode = error.exitCode;
  } else if (error instanceof ElektraError) {
    output.complain(
      `Sorry, module ${error.module} issued the error ${error.code}:\n${errorTitle(error.code)}: ${error.message}`,
      "red",
    );
    exitCode = EXIT.database;
  } else {
    output.complain(
      `The command kdb ${command} terminated unsuccessfully with the info:\n${error instanceof Error ? error.message : String(error)}`,
      "red",
    );
  }
  for (let cause = error; debug && cause instanceof Error; cause = cause.cause) output.complain(cause.stack ?? "");
  return exitCode;
}

/** libelektra ends with 7, not 5, if a name, a plugin or a mount is refused before any key is read or written. */
export function asRefusal(error: unknown): never {
  throw error instanceof ElektraError &&
    (error.module === "core" || error.code === "C01200") &&
    error.file === undefined
    ? new Error(error.message, { cause: error })
    : error;
}

import { ElektraError } from "@elektra/core";
import type { Awaitable } from "@elektra/core/plugin";
import { COMPATIBLE_VERSION } from "@elektra/kdb/internal";
import { type Command, usageOf } from "./command.js";
import { checkOperands, parseCommandLine } from "./command-line.js";
import { UsageError } from "./exit.js";
import { Output } from "./output.js";
import { reportError, reportWarnings } from "./report.js";
import { Session } from "./session.js";

/** A number is the exit code of a command line that needs nothing more. */
export type FindCommand = (name: string, args: string[]) => Awaitable<Command | number>;

/** Runs a command line, reports what went wrong, and returns the exit code. */
export async function run([name = "help", ...args]: readonly string[], findCommand: FindCommand): Promise<number> {
  let output = new Output({});
  let command: Command | undefined;
  let session: Session | undefined;
  let exitCode = 0;
  const errors: unknown[] = [];
  try {
    if (name === "--version" || name === "-V") return printVersion(output);
    const found = await findCommand(name, args);
    if (typeof found === "number") return found;
    command = found;
    const { options, operands } = parseCommandLine(args, command);
    if (options.version) return printVersion(output);
    checkOperands(command, operands.length);
    session = new Session(options);
    output = session.output;
    await session.start();
    exitCode = (await command.run(session, operands)) ?? 0;
  } catch (error) {
    errors.push(error);
  }

  await session?.database.close();
  errors.unshift(...(session?.errors ?? []));
  // The file that spoiled the profile may be the one that spoiled the command.
  const failures = new Set(errors.map((error) => error instanceof ElektraError && error.message));
  reportWarnings(output, session?.warnings.filter(({ message }) => !failures.has(message)) ?? []);
  for (const error of errors) {
    exitCode = reportError(output, error, name, session?.options.debug);
    if (error instanceof UsageError && command) output.complain(`\n${usageOf(name, command)}\nSee kdb help ${name}`);
  }
  return exitCode;
}

function printVersion(output: Output): number {
  output.list(Object.entries(COMPATIBLE_VERSION).map(([constant, value]) => `${constant}: ${value}`));
  return 0;
}

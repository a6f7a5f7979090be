import { ElektraError } from "@elektra/core";
import { COMPATIBLE_VERSION } from "@elektra/kdb/internal";
import { type Command, operandRange } from "./command.js";
import { EXIT, Failure, UsageError } from "./exit.js";
import { helpOf, usageOf } from "./help.js";
import { COMMON_OPTIONS, parseCommandLine } from "./options.js";
import { Output } from "./output.js";
import { reportError, reportWarnings } from "./report.js";
import { Session } from "./session.js";

export type FindCommand = (name: string) => Command | Promise<Command>;

/** `kdb list-tools` also runs what it lists. Asking for it by name keeps its code out of the chunk of `kdb get`. */
export interface ToolRunner extends Command {
  /** The exit code of an external command. Undefined if there is none of that name. */
  runTool(name: string, args: readonly string[]): Promise<number | undefined>;
}

/** A command of ours, or the exit code of an external one. */
async function findOrRun(name: string, args: readonly string[], findCommand: FindCommand): Promise<Command | number> {
  try {
    return await findCommand(name);
  } catch (error) {
    if (!(error instanceof Failure) || error.exitCode !== EXIT.unknownCommand) throw error;
    const exitCode = await ((await findCommand("list-tools")) as ToolRunner).runTool(name, args);
    if (exitCode === undefined) throw error;
    return exitCode;
  }
}

/** Runs a command line, reports what went wrong, and returns the exit code. */
export async function run([first = "help", ...args]: readonly string[], findCommand: FindCommand): Promise<number> {
  const name = ["--help", "-H", "-h"].includes(first) ? "help" : first;
  let output = new Output({});
  let command: Command | undefined;
  let session: Session | undefined;
  let exitCode = 0;
  const errors: unknown[] = [];
  try {
    if (name === "--version" || name === "-V") return printVersion(output);
    const found = await findOrRun(name, args, findCommand);
    if (typeof found === "number") return found;
    command = found;
    const { options, operands } = parseCommandLine(args, [...command.options, ...COMMON_OPTIONS]);
    if (options.version) return printVersion(output);
    if (options.help) {
      output.write(helpOf(name, command));
      return 0;
    }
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

function checkOperands(command: Command, count: number): void {
  const { min, max } = operandRange(command);
  if (count >= min && count <= max) return;
  const wanted = min === max ? String(min) : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  throw new UsageError(`It takes ${wanted} ${wanted === "1" ? "argument" : "arguments"}, but got ${count}`);
}

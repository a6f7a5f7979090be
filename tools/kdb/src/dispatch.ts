import type { Command } from "./command.js";
import { parseCommandLine } from "./command-line.js";
import { COMMANDS, loadCommand } from "./commands.js";
import { isScreen } from "./descriptors.js";
import { EXIT, Failure } from "./exit.js";
import { mayAskForHelp } from "./help/flags.js";
import type { Options } from "./options.js";
import { Output } from "./output.js";
import { StatusLine } from "./status-line.js";

/** The command to run, or the exit code if all that was asked for is its help, or an external command. */
export async function dispatch(first: string, args: string[]): Promise<Command | number> {
  const name = mayAskForHelp(first) ? "help" : first;
  if (name.startsWith("-"))
    throw new Failure(
      EXIT.unknownCommand,
      `Options follow the command, as in kdb COMMAND ${name}. kdb help lists the commands`,
    );
  const exitCode = COMMANDS.has(name) ? undefined : await (await import("./external.js")).runTool(name, args);
  if (exitCode !== undefined) return exitCode;

  const module = await loadCommand(name);
  const { command } = module;
  const options = args.some(mayAskForHelp) ? optionsIn(args, command) : {};
  if (options.help) {
    const output = new Output(options);
    output.write((await import("./help/pages.js")).commandPage(name, module, output));
    return 0;
  }
  return {
    ...command,
    run(session, operands) {
      if (!session.options.quiet && isScreen(2)) session.output.progress = new StatusLine();
      return command.run(session, operands);
    },
  };
}

/** What looks like the flag may be an operand, or a value such as -Hello. Whoever runs the command reports that. */
function optionsIn(args: readonly string[], command: Command): Options {
  try {
    return parseCommandLine(
      args.map((arg) => (arg === "-h" ? "-H" : arg)),
      command,
    ).options;
  } catch {
    return {};
  }
}

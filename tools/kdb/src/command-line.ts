import type { ParseArgsConfig } from "node:util";
import { type Command, operandRange } from "./command.js";
import { EXIT, UsageError } from "./exit.js";
import { COMMON_OPTIONS, type OptionName, optionOf, type Options } from "./options.js";
import { didYouMean } from "./suggestions.js";

export interface CommandLine {
  readonly options: Options;
  readonly operands: string[];
}

export function acceptedOptions({ options }: Command): OptionName[] {
  return [...options, ...COMMON_OPTIONS];
}

function configOf(command: Command): ParseArgsConfig["options"] {
  return Object.fromEntries(
    acceptedOptions(command).map((name) => {
      const { short, value } = optionOf(name);
      return [name, { type: value === undefined ? "boolean" : "string", ...(short && { short }) }] as const;
    }),
  );
}

export function parseCommandLine(args: string[], command: Command): CommandLine {
  if (!args.some((arg) => arg.startsWith("-"))) return { options: {}, operands: args };
  try {
    const { parseArgs } = process.getBuiltinModule("node:util");
    const { values, positionals } = parseArgs({ args, options: configOf(command), allowPositionals: true });
    return { options: values, operands: positionals };
  } catch (error) {
    const { message } = error as Error;
    const [, complaint, typed = ""] = /^(Unknown option '(.*?)')\. To specify/s.exec(message) ?? [];
    if (complaint === undefined) throw new UsageError(message, EXIT.options);
    const known = acceptedOptions(command).map((name) => `--${name}`);
    const hint = /^--\w/.test(typed) ? didYouMean(typed, known) : ". Put -- before arguments that start with a dash";
    throw new UsageError(complaint + hint, EXIT.options);
  }
}

/** For a line that may be unfinished or wrong. An option that lacks its value is left out. */
export function parseLeniently(args: string[], command: Command): CommandLine {
  const { parseArgs } = process.getBuiltinModule("node:util");
  const options = configOf(command);
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const given = Object.entries(values).filter(([name, value]) => typeof value === (options?.[name]?.type ?? "boolean"));
  return { options: Object.fromEntries(given), operands: positionals };
}

export function checkOperands(command: Command, count: number): void {
  const { min, max } = operandRange(command);
  if (count >= min && count <= max) return;
  const wanted = min === max ? String(min) : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  throw new UsageError(`It takes ${wanted} ${wanted === "1" ? "argument" : "arguments"}, but got ${count}`);
}

import type { Command } from "../command.js";
import { acceptedOptions, type CommandLine, parseLeniently } from "../command-line.js";
import { optionOf } from "../options.js";

/** What the word at the cursor is. */
export interface Position extends CommandLine {
  /** A word of the usage such as `NAME`, an option such as `--format` for its value, or `-` for an option's name. */
  readonly expected: string | undefined;
  /** What the word begins with that is not part of the value, as in `--format=`. */
  readonly prefix: string;
}

export function positionOf(command: Command, before: string[], word: string): Position {
  const line = parseLeniently(before, command);
  const previous = before.at(-1) ?? "";
  const at = (expected: string | undefined, prefix = ""): Position => ({ ...line, expected, prefix });
  if (/^\d?[<>]+$/.test(previous)) return at("FILE");
  if (before.includes("--")) return at(operandAt(command, line.operands.length));

  const awaiting = acceptedOptions(command).find((name) => {
    const { short, value } = optionOf(name);
    const isLastLetter =
      short !== undefined && /^-\w+$/.test(previous) && previous.indexOf(short) === previous.length - 1;
    return value !== undefined && (previous === `--${name}` || isLastLetter);
  });
  if (awaiting) return at(`--${awaiting}`);
  const [prefix, option] = /^(--[\w-]+)=/.exec(word) ?? [];
  if (prefix !== undefined) return at(option, prefix);
  return at(word.startsWith("-") ? "-" : operandAt(command, line.operands.length));
}

function operandAt({ usage }: Command, index: number): string | undefined {
  // The options of a plugin, such as A=1, are the user's to know.
  const words = usage.split(/[\s[\].]+/).filter((word) => word !== "" && !word.includes("="));
  return words[index] ?? (usage.includes("...") ? words.at(-1) : undefined);
}

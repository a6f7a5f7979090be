import { EXIT, UsageError } from "./exit.js";

interface Option {
  readonly short?: string;
  /** What its argument is called, if it takes one. */
  readonly value?: string;
  readonly help: string;
}

export const OPTIONS = {
  all: { short: "a", help: "Read the whole database, not only the key's own files" },
  color: { short: "C", value: "WHEN", help: "Colour the output: never, auto or always" },
  debug: { short: "d", help: "Show where in the program an error arose" },
  "dry-run": { help: "Print the difference that the write would make, and write nothing" },
  editor: { short: "e", value: "COMMAND", help: "Use this editor" },
  file: { value: "PATH", help: "Work on this file alone, with no mount. Names start at its root" },
  first: { short: "1", help: "Leave out the first column" },
  force: { short: "f", help: "Go ahead where the command would refuse" },
  format: { value: "NAME[,A=1]", help: "The format of --file, if its name does not tell, and its options" },
  help: { short: "H", help: "Show this help" },
  "include-recording-session": { short: "S", help: "Add the recording itself, as libelektra stores it" },
  interactive: { short: "i", help: "Ask for the arguments, or about each conflict" },
  json: { help: "Print the result as JSON" },
  layout: { help: "Count comments, order and spelling too" },
  load: { short: "l", help: "Accepted for libelektra's sake: the plugin is always loaded" },
  "max-depth": { short: "M", value: "N", help: "Go down at most this many levels" },
  "min-depth": { short: "m", value: "N", help: "Leave out this many levels at the top" },
  "no-newline": { short: "n", help: "Print no newline at the end" },
  null: { short: "0", help: "End each item with NUL instead of a newline" },
  "plugins-config": { short: "c", value: "A=1,B=2", help: "Configure the plugins" },
  profile: { short: "p", value: "NAME", help: "Take the command's settings from this profile, or from none with %" },
  quiet: { short: "q", help: "Print errors only" },
  recursive: { short: "r", help: "Include the keys below" },
  resolver: { short: "R", value: "NAME", help: "Use this resolver" },
  second: { short: "2", help: "Leave out the second column" },
  strategy: { short: "s", value: "NAME", help: "How to treat what is there already" },
  user: { help: "For yourself alone, which needs no root" },
  verbose: { short: "v", help: "Explain what happens" },
  version: { short: "V", help: "Print the version" },
  "with-recommends": { short: "W", help: "Add the plugins that the others recommend" },
  "without-elektra": { short: "E", help: "Leave out the keys below /elektra" },
} as const satisfies Record<string, Option>;

export type OptionName = keyof typeof OPTIONS;
export type Options = {
  -readonly [Name in OptionName]?: (typeof OPTIONS)[Name] extends { value: string } ? string : boolean;
};

export const COMMON_OPTIONS: readonly OptionName[] = ["verbose", "debug", "profile", "color", "help", "version"];
export const FILE_OPTIONS: readonly OptionName[] = ["file", "format"];

export function optionOf(name: OptionName): Option {
  return OPTIONS[name];
}

export function parseCommandLine(
  args: string[],
  accepted: readonly OptionName[],
): { options: Options; operands: string[] } {
  if (!args.some((arg) => arg.startsWith("-"))) return { options: {}, operands: args };
  const config = accepted.map((name) => {
    const { short, value } = optionOf(name);
    return [name, { type: value === undefined ? "boolean" : "string", ...(short && { short }) }] as const;
  });
  try {
    const { parseArgs } = process.getBuiltinModule("node:util");
    const { values, positionals } = parseArgs({ args, options: Object.fromEntries(config), allowPositionals: true });
    return { options: values, operands: positionals };
  } catch (error) {
    const reason = (error as Error).message.replace(
      / To specify a positional.*/s,
      " Put -- before arguments that start with a dash",
    );
    throw new UsageError(reason, EXIT.options);
  }
}

export function depthRange(options: Options): { min: number; max: number } {
  const parse = (name: "min-depth" | "max-depth", otherwise: number): number => {
    const text = options[name];
    if (text !== undefined && !/^\d+$/.test(text)) throw new UsageError(`--${name} takes a whole number, not ${text}`);
    return text === undefined ? otherwise : Number(text);
  };
  const range = { min: parse("min-depth", 0), max: parse("max-depth", Infinity) };
  if (range.max <= range.min) throw new UsageError("--max-depth must be greater than --min-depth");
  return range;
}

const STRATEGIES = ["preserve", "ours", "theirs", "cut", "import"] as const;

export function mergeStrategy({ strategy = "preserve" }: Options): (typeof STRATEGIES)[number] {
  const known = STRATEGIES.find((name) => name === strategy);
  if (!known) throw new UsageError(`The strategies are ${STRATEGIES.join(", ")}, not ${strategy}`);
  return known;
}

/** Reads `a=1,b=2`. A name without a value gets the empty one. */
export function parseConfig(text = ""): Record<string, string> {
  const pairs = text.split(",").filter((pair) => pair !== "");
  return Object.fromEntries(pairs.map((pair) => [pair.split("=", 1)[0] ?? "", pair.replace(/^[^=]*=?/, "")]));
}

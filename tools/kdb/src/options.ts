interface Option {
  readonly short?: string;
  /** What its argument is called, if it takes one. */
  readonly value?: string;
}

/** help/option-texts.ts says what each does. */
export const OPTIONS = {
  all: { short: "a" },
  color: { short: "C", value: "WHEN" },
  debug: { short: "d" },
  "dry-run": {},
  editor: { short: "e", value: "COMMAND" },
  file: { value: "PATH" },
  first: { short: "1" },
  force: { short: "f" },
  format: { value: "NAME[,A=1]" },
  help: { short: "H" },
  "include-recording-session": { short: "S" },
  interactive: { short: "i" },
  json: {},
  layout: {},
  load: { short: "l" },
  "max-depth": { short: "M", value: "N" },
  "min-depth": { short: "m", value: "N" },
  "no-newline": { short: "n" },
  null: { short: "0" },
  "plugins-config": { short: "c", value: "A=1,B=2" },
  profile: { short: "p", value: "NAME" },
  quiet: { short: "q" },
  recursive: { short: "r" },
  resolver: { short: "R", value: "NAME" },
  second: { short: "2" },
  strategy: { short: "s", value: "NAME" },
  tree: {},
  user: {},
  verbose: { short: "v" },
  version: { short: "V" },
  "with-recommends": { short: "W" },
  "without-elektra": { short: "E" },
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

export const COLOUR_MODES: readonly string[] = ["never", "auto", "always"];

import { type CommandModule, usageOf } from "../command.js";
import { GROUPS } from "../commands.js";
import { COMMON_OPTIONS, type OptionName, optionOf } from "../options.js";
import type { Output } from "../output.js";
import { OPTION_TEXTS } from "./option-texts.js";

type Row = readonly [string, string];

export const FIRST_STEPS = {
  "Change a file, and keep its comments and layout": "kdb set --file shop.json /port 8080",
  "Store a key in the database": "kdb set user:/sw/shop/colour red",
  "See what is there": "kdb ls --tree /sw/shop",
};

export function commandPage(name: string, { command, help }: CommandModule, output: Output): string {
  const optionRow = (long: OptionName): Row => {
    const { short, value } = optionOf(long);
    return [`${short ? `-${short},` : "   "} --${long} ${value ?? ""}`, OPTION_TEXTS[long]];
  };
  const tables = { Options: command.options.map(optionRow), "Options of every command": COMMON_OPTIONS.map(optionRow) };
  const introduction = [usageOf(name, command), `${help.summary}.`, ...(help.details ? [help.details] : [])];
  return page([...introduction, examples(help.examples, output), ...sections(tables, output)]);
}

export function overviewPage(commands: ReadonlyMap<string, CommandModule>, output: Output): string {
  const tables = Object.entries(GROUPS).map(([title, group]): [string, Row[]] => [
    title,
    Object.keys(group).map((name) => [name, commands.get(name)?.help.summary ?? ""]),
  ]);
  return page([
    "Usage: kdb COMMAND [OPTIONS] [ARGUMENTS]",
    "Reads and changes configuration, as one tree of keys.",
    ...sections(Object.fromEntries(tables), output),
    examples(FIRST_STEPS, output),
    "kdb help COMMAND explains a command, with examples.",
  ]);
}

function page(paragraphs: readonly string[]): string {
  return `${paragraphs.join("\n\n")}\n`;
}

function examples(lines: Readonly<Record<string, string>>, output: Output): string {
  const entries = Object.entries(lines).map(([purpose, line]) => `  ${output.paint(`# ${purpose}`, "dim")}\n  ${line}`);
  return [output.paint("Examples:", "bold"), ...entries].join("\n");
}

/** Tables under titles, whose columns line up. */
function sections(tables: Readonly<Record<string, readonly Row[]>>, output: Output): string[] {
  const width = Math.max(...Object.values(tables).flatMap((rows) => rows.map(([first]) => first.length)));
  return Object.entries(tables)
    .filter(([, rows]) => rows.length > 0)
    .map(([title, rows]) =>
      [output.paint(`${title}:`, "bold"), ...rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`)].join(
        "\n",
      ),
    );
}

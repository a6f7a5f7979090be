import type { Command } from "./command.js";
import { COMMON_OPTIONS, optionOf } from "./options.js";

export function usageOf(name: string, { usage }: Command): string {
  return `Usage: kdb ${name} [OPTIONS] ${usage}`.trimEnd();
}

export function helpOf(name: string, command: Command): string {
  const rows = [...command.options, ...COMMON_OPTIONS].map((long) => {
    const { short, value, help } = optionOf(long);
    return [`${short ? `-${short},` : "   "} --${long} ${value ?? ""}`, help] as const;
  });
  return (
    [usageOf(name, command), `${command.summary}.`, command.details, table(rows)].filter(Boolean).join("\n\n") + "\n"
  );
}

export function overview(commands: ReadonlyMap<string, Command>): string {
  const rows = Array.from(commands, ([name, { summary }]) => [name, summary] as const);
  return `Usage: kdb COMMAND [OPTIONS] [ARGUMENTS]\n\nReads and changes the key database. kdb help COMMAND explains a command.\n\n${table(rows)}\n`;
}

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}

import type { Awaitable } from "@elektra/core/plugin";
import type { OptionName } from "./options.js";
import type { Session } from "./session.js";

// Each file in commands/ exports a `command` and its `help`. They are apart so that `kdb get` can start without texts.

export interface Command {
  /** Its arguments, such as `NAME [FORMAT]`. Their number is checked against this, and each is completed by its word. */
  readonly usage: string;
  /** Besides those that every command takes. */
  readonly options: readonly OptionName[];
  /** Returns the exit code, if that is not 0. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most commands have no return statement
  run(session: Session, operands: readonly string[]): Awaitable<number | void>;
}

export interface Help {
  readonly summary: string;
  readonly details?: string;
  /** Command lines by what they do. A test runs them in order, in the database of test/example-database.ts. */
  readonly examples: Readonly<Record<string, string>>;
  /** What completion offers for a word of the usage, or for an option, where only this command knows that. */
  readonly choices?: Readonly<Record<string, readonly string[]>>;
}

export interface CommandModule {
  readonly command: Command;
  readonly help: Help;
}

export function operandRange({ usage }: Command): { min: number; max: number } {
  const words = usage.split(" ").filter((word) => word !== "");
  const firstOptional = words.findIndex((word) => word.startsWith("["));
  return {
    min: firstOptional === -1 ? words.length : firstOptional,
    max: usage.includes("...") ? Infinity : words.length,
  };
}

export function usageOf(name: string, { usage }: Command): string {
  return `Usage: kdb ${name} [OPTIONS] ${usage}`.trimEnd();
}

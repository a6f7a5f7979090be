import type { Awaitable } from "@elektra/core/plugin";
import type { OptionName } from "./options.js";
import type { Session } from "./session.js";

export interface Command {
  /** Its arguments, such as `NAME [FORMAT]`. Their number is checked against this. */
  readonly usage: string;
  readonly summary: string;
  readonly details?: string;
  /** Besides those that every command takes. */
  readonly options: readonly OptionName[];
  /** Returns the exit code, if that is not 0. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most commands have no return statement
  run(session: Session, operands: readonly string[]): Awaitable<number | void>;
}

export function operandRange({ usage }: Command): { min: number; max: number } {
  const words = usage.split(" ").filter((word) => word !== "");
  const firstOptional = words.findIndex((word) => word.startsWith("["));
  return {
    min: firstOptional === -1 ? words.length : firstOptional,
    max: usage.includes("...") ? Infinity : words.length,
  };
}

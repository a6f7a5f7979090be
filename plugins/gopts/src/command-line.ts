import { ElektraError, ErrorCode } from "@elektra/core";
import type { Command } from "./commands.js";
import type { Option } from "./declarations.js";

/** A value, and where it was given: `--port`, `argument 2` or `$PORT`. */
export interface Given {
  readonly value: string;
  readonly origin: string;
}

/** The part of a command line that belongs to one command. */
export interface Invocation {
  readonly command: Command;
  /** The argument that chose it. The program itself has none. */
  readonly word: Given | undefined;
  /** The values of each form that was typed. */
  readonly options: Map<string, Given[]>;
  readonly parameters: Given[];
  wantsHelp: boolean;
}

/** Any argument may be a secret, so `reason` names options and positions only. */
export function wrongUse(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Semantic, reason, { module: "gopts" });
}

/** Splits a command line among the program and the sub-commands that it names. */
export function parseCommandLine(program: Command, args: readonly string[], posixly: boolean): Invocation[] {
  const invoke = (command: Command, word?: Given): Invocation => ({
    command,
    word,
    options: new Map(),
    parameters: [],
    wantsHelp: false,
  });
  let current = invoke(program);
  const invocations = [current];
  let takesOptions = true;
  const rest = args.entries();
  const next = (): string | undefined => rest.next().value?.[1];

  for (const [index, value] of rest) {
    if (takesOptions && value === "--") takesOptions = false;
    else if (takesOptions && value.startsWith("--")) readLong(current, value, next);
    else if (takesOptions && value.startsWith("-") && value !== "-") readShorts(current, value, next);
    else {
      const given = { value, origin: `argument ${index + 1}` };
      const { key, commands, parameters } = current.command;
      if (key && current.wantsHelp) break;
      const chosen = takesOptions ? commands.get(value) : undefined;
      if (chosen) invocations.push((current = invoke(chosen, given)));
      else if (key && parameters.size === 0) throw noCommand(current.command, index + 1);
      else {
        current.parameters.push(given);
        if (posixly || key) takesOptions = false;
      }
    }
  }
  return invocations;
}

function noCommand({ commands }: Command, position: number): ElektraError {
  const remedy = commands.size > 0 ? `Use one of ${[...commands.keys()].join(", ")}` : "None is expected there";
  return wrongUse(`Argument ${position} is not a command. ${remedy}`);
}

function readLong(invocation: Invocation, text: string, next: () => string | undefined): void {
  const equals = text.indexOf("=");
  const form = equals < 0 ? text : text.slice(0, equals);
  const option = form === "--help" ? undefined : find(invocation, form);
  if (equals >= 0 && (!option || option.argument === "none")) throw wrongUse(`The option ${form} takes no value`);
  if (!option) invocation.wantsHelp = true;
  else if (equals >= 0) record(invocation, option, form, text.slice(equals + 1));
  else record(invocation, option, form, option.argument === "required" ? next() : option.flagValue);
}

/** Flags may share one dash. The first option that needs a value takes the rest, or else the next argument. */
function readShorts(invocation: Invocation, text: string, next: () => string | undefined): void {
  let end = 1;
  for (const letter of text.slice(1)) {
    const form = `-${letter}`;
    const option = find(invocation, form);
    end += letter.length;
    if (option.argument === "required") {
      record(invocation, option, form, end < text.length ? text.slice(end) : next());
      return;
    }
    record(invocation, option, form, option.flagValue);
  }
}

function find({ command }: Invocation, form: string): Option {
  const option = command.options.get(form);
  if (option) return option;
  // What was typed may hold line breaks and terminal controls.
  throw wrongUse(`The option ${JSON.stringify(form).slice(1, -1)} is not known. --help lists the options`);
}

function record({ options }: Invocation, { target }: Option, form: string, value: string | undefined): void {
  if (value === undefined) throw wrongUse(`The option ${form} needs a value`);
  const earlier = options.get(form);
  if (earlier && !target.isArray) throw wrongUse(`The option ${form} may be given only once`);
  if (earlier) earlier.push({ value, origin: form });
  else options.set(form, [{ value, origin: form }]);
}
